//! The named nodes of a Tregex pattern.

use std::ops::ControlFlow;

use super::rules::too_many_variables;
use super::{Column, Document, Error, Node, Query, Result};
use crate::algebra::Terms;
use crate::eval::{self, Answer, Evaluator, LabelCache, NameClasses, Plan, Relabeller};
use crate::syntax::{SyntaxError, tregex};
use crate::tree::{NodeId, ROOT, Tree};

/// A match root, and the node of each name if it has one.
pub(super) type Match = (NodeId, Vec<Option<NodeId>>);

/// The plans for the matches of a pattern, one for each set of names that a match can bind.
#[derive(Debug)]
pub(super) struct Captures {
    /// With each, the place of each name's node in its tuples.
    plans: Vec<(Plan, Vec<Option<usize>>)>,
    pub(super) classes: NameClasses,
}

impl Query {
    /// The names that a Tregex pattern gives to nodes, from left to right. No other query has any.
    pub fn names(&self) -> &[String] {
        self.pattern.as_ref().map_or(&[], |(pattern, _)| &pattern.names)
    }

    /// Compiles a column in which each of [`Query::names`] is a variable, as in `$noun/@label`.
    ///
    /// It holds the node of that name in the row's match, or no node.
    pub fn column(&self, name: &str, xpath: &str) -> Result<Column> {
        let mut options = self.options.clone();
        options.node_variables = self.names().to_vec();
        Column::new(name, xpath, &options)
    }

    /// Gives `visit` each match of a Tregex pattern, in order: its root, and the node of each of
    /// [`Query::names`] unless that is unbound. Matches that differ in no such node are one.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use treeski::{Document, Language, Query, QueryOptions};
    ///
    /// let tregex = QueryOptions::new().language(Language::Tregex);
    /// let query = Query::with_options("NP < NN=noun ?< JJ=adjective", &tregex)?;
    /// let tree = Document::parse("(S (NP (JJ red) (NN wine)) (NP (NN water)))")?;
    /// let mut found = Vec::new();
    /// query.for_each_match(&tree, |_root, named| {
    ///     found.extend(named.iter().map(|node| node.map_or("-".into(), |node| node.text())));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(found, ["wine", "red", "water", "-"]);
    /// # Ok::<(), treeski::Error>(())
    /// ```
    pub fn for_each_match<'d>(
        &self,
        document: &'d Document,
        mut visit: impl FnMut(Node<'d>, &[Option<Node<'d>>]) -> ControlFlow<()>,
    ) -> Result<()> {
        let (captures, own) = (self.captures()?, &document.tree);
        let relabelled = Relabeller::default().relabel(own, &captures.classes);
        let (node, cache) = (|id| Node::new(document, own, id), LabelCache::default());
        for found in captures.matches(relabelled.as_ref().unwrap_or(own), &cache)? {
            let (root, named) = found?;
            if visit(node(root), &named.iter().map(|id| id.map(node)).collect::<Vec<_>>())
                .is_break()
            {
                break;
            }
        }
        Ok(())
    }

    /// The name that the root has in every match.
    pub(super) fn root_name(&self) -> Option<usize> {
        self.pattern.as_ref()?.0.root_name()
    }

    /// The name of each place in a match: that of the root, and then the other names.
    pub(super) fn match_places(&self) -> Vec<String> {
        let mut places = self.names().to_vec();
        let mut root = self.root_name().map_or("match".to_owned(), |name| places.remove(name));
        while places.contains(&root) {
            root.push('_');
        }
        places.insert(0, root);
        places
    }

    /// These are planned when they are first wanted, since most searches want only the match roots.
    pub(super) fn captures(&self) -> Result<&Captures> {
        let Some((pattern, _)) = self.pattern.as_ref().filter(|_| self.options.view.is_none())
        else {
            let message = "only a Tregex pattern has matches with named nodes, and not as pairs, sources or targets";
            return Err(Error::new(super::ErrorKind::Query, message));
        };
        let captures = self.captures.get_or_init(|| {
            let (mut terms, budget) = (Terms::default(), self.options.budget);
            let mut plans = Vec::new();
            for tregex::Binding { rule, places } in tregex::lower_with_names(pattern, &mut terms)? {
                let mut terms = terms.clone();
                let (goal, _) = eval::choose(&rule, &mut terms, budget)
                    .map_err(|_| SyntaxError::limit(0..self.text.len(), too_many_variables()))?;
                plans.push((Plan::new(terms, goal, budget), places));
            }
            Ok(Captures { classes: NameClasses::new(plans.iter().map(|(plan, _)| plan)), plans })
        });
        captures.as_ref().map_err(|error| Error::in_query(error, &self.text))
    }
}

impl Captures {
    /// The matches in order, without duplicates. An unbound name comes before any node.
    pub(super) fn matches<'a>(
        &'a self,
        tree: &'a Tree,
        cache: &'a LabelCache,
    ) -> Result<impl Iterator<Item = Result<Match>>> {
        let mut streams = Vec::new();
        for (plan, places) in &self.plans {
            let answer =
                Evaluator::new(tree, plan).caching(cache).answer(ROOT).map_err(Error::failed)?;
            let mut stream = Stream { answer, places, given: 0, next: None };
            stream.advance()?;
            streams.push(stream);
        }
        Ok(std::iter::from_fn(move || {
            let least = streams.iter().filter_map(|stream| stream.next.as_ref()).min()?.clone();
            let mut givers =
                streams.iter_mut().filter(|stream| stream.next.as_ref() == Some(&least));
            Some(givers.try_for_each(Stream::advance).map(|()| least))
        }))
    }
}

/// The matches of one plan.
struct Stream<'a> {
    answer: Answer<'a>,
    places: &'a [Option<usize>],
    given: usize,
    next: Option<Match>,
}

impl Stream<'_> {
    fn advance(&mut self) -> Result<()> {
        let tuple = match &mut self.answer {
            Answer::Tuples(tuples) => tuples.next().map_err(Error::failed)?,
            Answer::Nodes(roots) => roots.get(self.given..=self.given),
            Answer::Scalar(_) | Answer::List(_) => None,
        };
        let named =
            |tuple: &[NodeId]| self.places.iter().map(|place| Some(tuple[(*place)?])).collect();
        self.next = tuple.map(|tuple| (tuple[0], named(tuple)));
        self.given += 1;
        Ok(())
    }
}
