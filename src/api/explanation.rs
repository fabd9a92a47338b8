//! What a query is, and how it is evaluated.

use std::fmt;

use super::{Document, Error, Query, Result};
use crate::eval::{Answer, Evaluator, Measures};
use crate::explain::Report;
use crate::syntax::Parsed;

/// A query's fragment, dialect, plan and cost. It displays as text for people.
#[derive(Debug)]
pub struct Explanation(Report);

impl Query {
    /// Describes the query and its plan.
    pub fn explain(&self) -> Explanation {
        self.report(None)
    }

    /// Runs the query, and describes it with the size and time of each step.
    pub fn explain_on(&self, document: &Document) -> Result<Explanation> {
        let (tree, start) = self.start(document.root())?;
        let relabelled = self.relabel(tree, &mut Default::default());
        let (tree, mut measures) = (relabelled.as_ref().unwrap_or(tree), Default::default());
        let answer = Evaluator::new(tree, &self.plan).measuring(&mut measures).answer(start);
        if let Answer::Tuples(mut tuples) = answer.map_err(Error::failed)? {
            tuples.count(usize::MAX).map_err(Error::failed)?;
        }
        Ok(self.report(Some(&measures)))
    }

    fn report(&self, measures: Option<&Measures>) -> Explanation {
        Explanation(match (&self.parsed, &self.choice, self.meaning) {
            (Parsed::Rules(rule), Some(choice), _) => {
                Report::of_rule(&self.plan, rule, choice, measures)
            }
            (parsed, _, Some(meaning)) => Report::of_term(&self.plan, parsed, meaning, measures),
            _ => unreachable!("only rules have no meaning as a value, and they have a choice"),
        })
    }
}

impl Explanation {
    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        self.0.to_json().to_string()
    }

    /// The plan and its automata as a Graphviz graph.
    pub fn to_dot(&self) -> String {
        self.0.to_dot()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
