//! XPath 1.0 §3.4: a comparison holds if it does for some item of each side.

use foldhash::HashSet;

use super::{AnchorCache, Focus, Item, Prepared, Text};
use crate::algebra::{Comparison, Type, Val};
use crate::eval::{Evaluator, Result};
use crate::tree::{NodeSet, Tree};

pub(in crate::eval) struct Comparer<'a> {
    comparison: Comparison,
    /// The second is the side that changes least from one context to the next.
    pub(super) sides: [Prepared<'a>; 2],
    /// What all items are compared as, or [`Type::Atom`] if that depends on each pair.
    compared_as: Type,
    /// For an anchored second side.
    summaries: Option<AnchorCache<Summary<'a>>>,
}

/// What decides a comparison with any of some items.
enum Summary<'a> {
    Few(Vec<Item<'a>>),
    Strings(HashSet<Text<'a>>),
    Numbers {
        distinct: HashSet<u64>,
        least: f64,
        greatest: f64,
        has_nan: bool,
    },
    /// For items of several types: what decides it for a Boolean, for a number, and for a string.
    Mixed(Box<[Vec<Summary<'a>>; 3]>),
}

/// Up to this many items are compared one by one.
const FEW: usize = 4;

impl<'a> Comparer<'a> {
    pub(super) fn new(
        evaluator: &mut Evaluator<'a>,
        mut comparison: Comparison,
        left: Val,
        right: Val,
        contexts: &NodeSet,
    ) -> Result<Comparer<'a>> {
        let types = [left, right].map(|side| evaluator.terms.val_facts(side).item);
        let compared_as = match types {
            _ if !comparison.is_equality() => Type::Number,
            _ if types.contains(&Type::Boolean) || types.contains(&Type::Atom) => Type::Atom,
            _ if types.contains(&Type::Number) => Type::Number,
            _ => Type::String,
        };
        let mut sides = [evaluator.prepare(left, contexts)?, evaluator.prepare(right, contexts)?];
        for (side, val) in sides.iter_mut().zip([left, right]) {
            if evaluator.terms.val_facts(val).uses.is_context_free() && !contexts.is_empty() {
                let mut items = Vec::new();
                let tree = evaluator.tree;
                side.for_each_read(evaluator, Focus::on(contexts[0]), |item| {
                    items.push(convert(item, compared_as, tree))
                })?;
                *side = Prepared::Constant(items.into());
            }
        }
        let steadiness = |side: &Prepared<'a>| match side {
            _ if side.has_at_most_one_item() => 0,
            Prepared::Constant(_) => 3,
            _ => 1 + usize::from(side.is_anchored()),
        };
        if steadiness(&sides[0]) > steadiness(&sides[1]) {
            sides.reverse();
            comparison = comparison.flipped();
        }
        let summaries = (steadiness(&sides[1]) > 1).then(AnchorCache::default);
        Ok(Comparer { comparison, sides, compared_as, summaries })
    }

    pub(super) fn holds(&mut self, evaluator: &mut Evaluator<'a>, focus: Focus) -> Result<bool> {
        let (tree, comparison, compared_as) = (evaluator.tree, self.comparison, self.compared_as);
        let [left, right] = &mut self.sides;
        if right.has_at_most_one_item() {
            let sides = left.first(evaluator, focus)?.zip(right.first(evaluator, focus)?);
            return Ok(sides.is_some_and(|(left, right)| compare(comparison, left, right, tree)));
        }
        let left_is_single = left.has_at_most_one_item();
        let mut any_of_left = |evaluator: &mut Evaluator<'a>, summary: &Summary<'a>| {
            let matches = |item| summary.matches(comparison, item, tree);
            if left_is_single {
                return Ok(left.first(evaluator, focus)?.is_some_and(matches));
            }
            let mut items = Vec::new();
            left.items(evaluator, focus, &mut items)?;
            Ok(items.into_iter().any(matches))
        };
        if let Some(summary) =
            self.summaries.as_mut().and_then(|known| known.find(tree, right, focus.node))
        {
            return any_of_left(evaluator, summary);
        }
        let mut items = Vec::new();
        right
            .for_each_read(evaluator, focus, |item| items.push(convert(item, compared_as, tree)))?;
        let weight = items.len();
        match &mut self.summaries {
            Some(known) => any_of_left(
                evaluator,
                known.insert(tree, Summary::new(items, compared_as, tree), weight),
            ),
            None if left_is_single => any_of_left(evaluator, &Summary::Few(items)),
            None => any_of_left(evaluator, &Summary::new(items, compared_as, tree)),
        }
    }
}

impl<'a> Summary<'a> {
    fn new(items: Vec<Item<'a>>, compared_as: Type, tree: &'a Tree) -> Summary<'a> {
        match compared_as {
            Type::String if items.len() > FEW => {
                Summary::Strings(items.into_iter().map(|item| item.text(tree)).collect())
            }
            Type::Number if items.len() > FEW => {
                let numbers: Vec<f64> = items.iter().map(|item| item.number(tree)).collect();
                Summary::Numbers {
                    distinct: numbers
                        .iter()
                        .filter(|number| !number.is_nan())
                        .map(|&number| key(number))
                        .collect(),
                    least: numbers.iter().copied().fold(f64::NAN, f64::min),
                    greatest: numbers.iter().copied().fold(f64::NAN, f64::max),
                    has_nan: numbers.iter().any(|number| number.is_nan()),
                }
            }
            Type::Atom if items.len() > FEW => {
                let truths = |items: &[Item<'a>]| {
                    let found = [false, true]
                        .into_iter()
                        .filter(|&truth| items.iter().any(|item| item.boolean() == truth));
                    Summary::Few(found.map(Item::Boolean).collect())
                };
                let for_boolean = vec![truths(&items)];
                let (booleans, others): (Vec<_>, Vec<_>) =
                    items.into_iter().partition(|item| matches!(item, Item::Boolean(_)));
                let for_number =
                    vec![truths(&booleans), Summary::new(others.clone(), Type::Number, tree)];
                let (numbers, strings) =
                    others.into_iter().partition(|item| matches!(item, Item::Number(_)));
                let for_string = vec![
                    truths(&booleans),
                    Summary::new(numbers, Type::Number, tree),
                    Summary::new(strings, Type::String, tree),
                ];
                Summary::Mixed([for_boolean, for_number, for_string].into())
            }
            Type::Number => Summary::Few(
                items.into_iter().map(|item| convert(item, compared_as, tree)).collect(),
            ),
            _ => Summary::Few(items),
        }
    }

    /// Whether `item` compares so with any of the items.
    fn matches(&self, comparison: Comparison, item: Item<'a>, tree: &'a Tree) -> bool {
        match self {
            Summary::Few(items) => {
                let item = item.atomized(tree);
                items.iter().any(|other| compare(comparison, item.clone(), other.clone(), tree))
            }
            Summary::Mixed(by_type) => {
                let [for_boolean, for_number, for_string] = &**by_type;
                let parts = match item {
                    Item::Boolean(_) => for_boolean,
                    Item::Number(_) => for_number,
                    Item::Node(_) | Item::String(_) => for_string,
                };
                parts.iter().any(|part| part.matches(comparison, item.clone(), tree))
            }
            Summary::Strings(strings) if comparison == Comparison::Equal => {
                strings.contains(&item.text(tree))
            }
            Summary::Strings(strings) => strings.len() > 1 || !strings.contains(&item.text(tree)),
            Summary::Numbers { distinct, least, greatest, has_nan } => {
                let number = item.number(tree);
                match comparison {
                    Comparison::Equal => distinct.contains(&key(number)),
                    Comparison::NotEqual if *has_nan => true,
                    _ => comparison.holds(&number, least) || comparison.holds(&number, greatest),
                }
            }
        }
    }
}

/// Equal numbers have equal keys, though zero has two signs.
pub(super) fn key(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

fn convert<'a>(item: Item<'a>, to: Type, tree: &'a Tree) -> Item<'a> {
    if to == Type::Number { Item::Number(item.number(tree)) } else { item.atomized(tree) }
}

#[inline]
fn compare<'a>(comparison: Comparison, left: Item<'a>, right: Item<'a>, tree: &'a Tree) -> bool {
    match (&left, &right) {
        (Item::Boolean(_), _) | (_, Item::Boolean(_)) if comparison.is_equality() => {
            comparison.holds(&left.atomized(tree).boolean(), &right.atomized(tree).boolean())
        }
        (Item::Node(_) | Item::String(_), Item::Node(_) | Item::String(_))
            if comparison.is_equality() =>
        {
            (left.text(tree) == right.text(tree)) == (comparison == Comparison::Equal)
        }
        _ => comparison.holds(&left.number(tree), &right.number(tree)),
    }
}
