//! `@id = preceding::*/@id` and its like: an equality with nodes far along an axis.
//!
//! Each context has its own long list there, so no side can be hashed once. But the nodes with one
//! value can be joined along the axis by themselves, and the sizes of those joins add up to linear.

use foldhash::HashMap;

use super::{Focus, Text};
use crate::algebra::{Comparison, Rel, Relation, Terms, Type, Val, Value};
use crate::eval::{Evaluator, Result};
use crate::tree::{Axis, NodeId, NodeSet};

/// An equality of strings, as its near side and the parts of its far side.
pub(in crate::eval) struct FarSide {
    pub(in crate::eval) near: Val,
    /// The parts up to the long step, all filters before it.
    lead: Vec<Rel>,
    axis: Axis,
    rest: Vec<Rel>,
}

pub(in crate::eval) fn far_side(terms: &Terms, val: Val) -> Option<FarSide> {
    let Value::Compare(Comparison::Equal, left, right) = terms[val] else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(near, far)| {
        let (Value::Nodes(far), Type::Nodes | Type::String) =
            (&terms[far], terms.val_facts(near).item)
        else {
            return None;
        };
        let mut lead = terms.parts(*far);
        let long = lead.iter().position(|&part| !matches!(terms[part], Relation::Filter(_)))?;
        let Relation::Step(axis, _) = terms[lead[long]] else { return None };
        let rest = lead.split_off(long + 1);
        // Each pair of a node and a value is stored, so there must be few.
        let has_few = match terms[near] {
            Value::Nodes(rel) => {
                terms.rel_facts(rel).is_injective || terms.rel_facts(rel).is_functional
            }
            _ => terms.val_facts(near).is_scalar(),
        };
        let is_joinable = has_few && rest.iter().all(|&part| terms.rel_facts(part).is_injective);
        (is_joinable && axis != Axis::Child && !axis.is_functional()).then_some(FarSide {
            near,
            lead,
            axis,
            rest,
        })
    })
}

impl<'a> Evaluator<'a> {
    /// The nodes for which `val` holds, if it is an equality with a far side.
    pub(in crate::eval) fn join_along_axis(
        &mut self,
        val: Val,
        nodes: &NodeSet,
    ) -> Result<Option<NodeSet>> {
        let Some(FarSide { near, lead, axis, rest }) =
            far_side(self.terms, val).filter(|_| nodes.len() > 1)
        else {
            return Ok(None);
        };
        let (mut sources, mut stops) = (nodes.clone(), nodes.clone());
        for part in lead {
            sources = stops;
            stops = self.image(part, &sources)?;
        }

        let mut groups: HashMap<Text<'a>, [Vec<NodeId>; 2]> = HashMap::default();
        let (mut near, mut items) = (self.prepare(near, &sources)?, Vec::new());
        for source in sources.iter() {
            near.items(self, Focus::on(source), &mut items)?;
            items
                .drain(..)
                .for_each(|item| groups.entry(item.text(self.tree)).or_default()[0].push(source));
        }
        let (mut rest, mut ends) = (self.cursor(&rest, &stops)?, Vec::new());
        for stop in stops.iter() {
            rest.targets(self, stop, &mut ends)?;
            for end in ends.drain(..) {
                if let Some([_, stops]) = groups.get_mut(&*self.tree.string_value(end)) {
                    stops.push(stop);
                }
            }
        }
        let mut joined = Vec::new();
        for group in groups.into_values().filter(|[_, stops]| !stops.is_empty()) {
            let [sources, stops] = group.map(NodeSet::from_unsorted);
            joined.extend_from_slice(&self.tree.preimage(axis, &sources, &stops));
        }
        Ok(Some(NodeSet::from_unsorted(joined)))
    }
}
