//! Tests of a node's own value against a literal. Most predicates come down to one, so they run in a
//! loop of their own, without items.

use memchr::memmem::Finder;

use super::{Item, PREFETCHED};
use crate::algebra::{Comparison, Function, Rel, Val, Value};
use crate::eval::Evaluator;
use crate::interrupt;
use crate::tree::{NodeId, NodeSet};

impl Evaluator<'_> {
    /// The nodes for which `val` is true, if it is such a test.
    pub(in crate::eval) fn test_with_literal(&self, val: Val, nodes: &NodeSet) -> Option<NodeSet> {
        let (terms, tree) = (self.terms, self.tree);
        let is_own = |val: Val| terms[val] == Value::Nodes(Rel::IDENTITY);
        let by_text = |test: &dyn Fn(&[u8]) -> bool| {
            self.select_reading(nodes, |node| test(&tree.string_value(node)))
        };
        let (comparison, literal) = match terms[val] {
            Value::Compare(comparison, left, right) if is_own(left) => (comparison, right),
            Value::Compare(comparison, left, right) if is_own(right) => {
                (comparison.flipped(), left)
            }
            Value::Call(function, ref arguments)
                if let [subject, literal, ..] = arguments[..]
                    && is_own(subject) =>
            {
                return Some(match (function, &terms[literal]) {
                    (Function::Contains, Value::String(part)) => {
                        let finder = Finder::new(part.as_bytes());
                        by_text(&|text| finder.find(text).is_some())
                    }
                    (Function::StartsWith, Value::String(start)) => {
                        by_text(&|text| text.starts_with(start.as_bytes()))
                    }
                    (Function::EndsWith, Value::String(end)) => {
                        by_text(&|text| text.ends_with(end.as_bytes()))
                    }
                    (Function::Matches, Value::Pattern(pattern)) => {
                        by_text(&|text| pattern.regex.is_match(text))
                    }
                    _ => return None,
                });
            }
            _ => return None,
        };
        Some(match &terms[literal] {
            Value::String(other) if comparison.is_equality() => {
                by_text(&|text| (text == other.as_bytes()) == (comparison == Comparison::Equal))
            }
            _ => {
                let number = terms.literal_number(literal)?;
                let holds = |node| comparison.holds(&Item::Node(node).number(tree), &number);
                self.select_reading(nodes, holds)
            }
        })
    }

    fn select_reading(&self, nodes: &NodeSet, passes: impl Fn(NodeId) -> bool) -> NodeSet {
        let mut passed = Vec::new();
        for batch in nodes.chunks(PREFETCHED) {
            self.tree.prefetch_text(batch);
            passed.extend(batch.iter().filter(|&&node| {
                interrupt::step();
                passes(node)
            }));
        }
        NodeSet::from_sorted(passed)
    }
}
