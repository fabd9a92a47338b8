//! The answer to a question about queries, in words, as a drawing and as JSON.

use std::fmt;

use super::results::write_error;
use super::{Document, Format, Node, ReadOptions, ReasonOptions, Result};
use crate::algebra::Terms;
use crate::output::{Drawing, Medium, Printer, Sink, Style};
use crate::reason::{self, Obstacle, Witness};
use crate::syntax::xpath;
use crate::tree::Kinds;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    Sat,
    Subset,
    Equiv,
}

/// What the nodes of a witness are.
pub(super) enum Shape {
    /// The context in which a query is true.
    Truth,
    /// The answer of rules with one variable, which have no context.
    Answer,
    /// A node for each of these names.
    Places(Vec<String>),
}

/// The answer of [`sat`](crate::Query::sat), [`subset`](crate::Query::subset) or
/// [`equiv`](crate::Query::equiv).
///
/// Its text is fit to show to a user: the answer, the reason, and any document with a drawing.
#[derive(Clone, Debug)]
pub struct Verdict {
    answer: Option<bool>,
    reason: String,
    document: Option<String>,
    nodes: Vec<String>,
    drawing: String,
}

impl Verdict {
    /// Yes or no, or `None` for "unknown". A yes or no is never a guess.
    pub fn answer(&self) -> Option<bool> {
        self.answer
    }

    /// What was proved, what the document shows, or what stood in the way.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// A small XML document on which the query has a result, or the two queries differ.
    pub fn document(&self) -> Option<&str> {
        self.document.as_deref()
    }

    /// The paths of the nodes of that document that show it: a context node and then the node that is
    /// reached from it, if any, or the nodes of a tuple.
    pub fn nodes(&self) -> &[String] {
        &self.nodes
    }

    /// One line of JSON with the keys `answer`, `document`, `nodes` and `reason`.
    pub fn to_json(&self) -> String {
        let json = serde_json::json!({
            "answer": word(self.answer),
            "document": self.document,
            "nodes": self.nodes,
            "reason": self.reason,
        });
        json.to_string()
    }

    pub(super) fn new(
        question: Question,
        verdict: reason::Verdict,
        terms: &Terms,
        shape: Shape,
        options: &ReasonOptions,
    ) -> Result<Verdict> {
        let bare = |answer, reason: String| {
            Ok(Verdict {
                answer,
                reason,
                document: None,
                nodes: Vec::new(),
                drawing: String::new(),
            })
        };
        let mut witness = match verdict {
            reason::Verdict::Holds => {
                return bare(Some(question != Question::Sat), proved(question, options).to_owned());
            }
            reason::Verdict::Unknown(obstacle) => {
                return bare(None, obstructed(obstacle, terms, options));
            }
            reason::Verdict::Fails(witness) => witness,
        };
        let places = match &shape {
            Shape::Truth => &["context".to_owned()][..],
            Shape::Answer => &["answer".to_owned()],
            Shape::Places(places) => places,
        };
        witness.nodes.drain(..witness.nodes.len().saturating_sub(places.len()));
        let document =
            Document::parse_with(&*witness.xml, &ReadOptions::new().format(Format::Xml))?;
        let copy = terms.sees_namespace_nodes.then(|| document.tree.with_namespaces()).flatten();
        let tree = copy.map_or(&document.tree, |copy| &copy.tree);
        let nodes: Vec<String> =
            witness.nodes.iter().map(|&node| Node::new(&document, tree, node).path()).collect();

        let mut drawn = Vec::new();
        let mut sink = Sink::new(&mut drawn, Style { escape_controls: true, ..Style::default() });
        let mut drawing = Drawing::new(tree, Medium::Text, places, &mut sink);
        drawing.tuple(&witness.nodes).and_then(|()| drawing.finish()).map_err(write_error)?;
        sink.flush().map_err(write_error)?;
        Ok(Verdict {
            answer: Some(question == Question::Sat),
            reason: shown(question, &witness, &nodes, options.boolean, &shape),
            document: Some(witness.xml),
            nodes,
            drawing: String::from_utf8_lossy(&drawn).into_owned(),
        })
    }

    /// Says that the queries may have other results, which did not count.
    pub(super) fn of_elements_only(mut self) -> Verdict {
        self.reason += ", counting only results that are elements";
        self
    }
}

pub(super) fn word(answer: Option<bool>) -> &'static str {
    answer.map_or("unknown", |answer| if answer { "yes" } else { "no" })
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", word(self.answer), self.reason)?;
        match &self.document {
            Some(document) => write!(formatter, "\n\n{document}\n\n{}", self.drawing.trim_end()),
            None => Ok(()),
        }
    }
}

fn proved(question: Question, options: &ReasonOptions) -> &'static str {
    match (question, options.boolean) {
        (Question::Sat, _) => "the query never has a result",
        (Question::Subset, false) => "every result of the first query is one of the second",
        (Question::Subset, true) => "whenever the first query has a result, so has the second",
        (Question::Equiv, false) => "the queries always have the same result",
        (Question::Equiv, true) => "whenever one query has a result, so has the other",
    }
}

fn shown(
    question: Question,
    witness: &Witness,
    nodes: &[String],
    is_boolean: bool,
    shape: &Shape,
) -> String {
    let does = match (nodes, shape) {
        ([context], Shape::Truth) => format!("is true at {context}"),
        ([answer], Shape::Answer) => format!("gives {answer}"),
        ([context], _) => return format!("the queries give different values at {context}"),
        ([context, result], _) => format!("leads from {context} to {result}"),
        (tuple, _) => format!("gives ({})", tuple.join(", ")),
    };
    let (one, other) = if witness.is_in_first { ("first", "second") } else { ("second", "first") };
    match question {
        Question::Sat => format!("the query {does}"),
        _ if is_boolean => format!("the {one} query {does}, and the {other} has no result"),
        _ => format!("only the {one} query {does}"),
    }
}

fn obstructed(obstacle: Obstacle, terms: &Terms, options: &ReasonOptions) -> String {
    let cause = match obstacle {
        Obstacle::Time => return options.out_of_time(),
        Obstacle::Memory => return options.out_of_memory(),
        Obstacle::Refused => {
"the system's limit on memory leaves no room for a proof, which reserves 1,280 MiB of address space beside its budget".to_owned()
}
Obstacle::Size => {
            let limit = Obstacle::STATE_LIMIT;
            format!("a proof needs more than the limit of {limit} states or facts about a node")
        }
        Obstacle::Opaque(term) => {
            let text = xpath::Printer::new(terms, Kinds::ELEMENT).print(term);
            format!("the answer may depend on `{text}`, which proofs do not look into")
        }
        Obstacle::Tuples => "proofs do not cover a rule that has no form in the algebra".to_owned(),
        Obstacle::Unwritable => {
            "the answer depends on names, namespaces or text that XML may not allow".to_owned()
        }
    };
    format!("{cause}, and a search of small documents settled nothing")
}
