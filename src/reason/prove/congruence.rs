//! Proves two terms equal by proving equal the parts in which they differ.
//!
//! A query and its edited copy share most of their terms. The edit is far cheaper to prove harmless
//! than the whole, and this works under functions of which nothing else is known.

use std::mem::discriminant;

use foldhash::HashMap;

use super::example;
use super::translate::Translator;
use crate::algebra::{Condition, Rel, Relation, Term, Terms, Test, Value};
use crate::reason::budget::Result;
use crate::reason::judge::{Judge, Witness};

pub(super) struct Congruence<'t, 'a> {
    translator: &'t mut Translator<'a>,
    judge: &'t Judge<'t>,
    /// A document that was made to tell two parts apart, and refutes the whole claim.
    pub(super) witness: Option<Witness>,
    known: HashMap<(Term, Term), bool>,
    /// Equal terms that the translator has yet to be told of, the inner ones first.
    proved: Vec<[Term; 2]>,
}

impl<'t, 'a> Congruence<'t, 'a> {
    pub(super) fn new(translator: &'t mut Translator<'a>, judge: &'t Judge<'t>) -> Self {
        Congruence {
            translator,
            judge,
            witness: None,
            known: HashMap::default(),
            proved: Vec::new(),
        }
    }

    /// Whether two terms are equal because their parts are. If not, the parts that are share their
    /// translation from now on.
    pub(super) fn by_parts(&mut self, a: Term, b: Term) -> Result<bool> {
        let pairs = differences(a, b, &mut self.translator.terms);
        let mut are_equal = pairs.is_some();
        for (a, b) in pairs.unwrap_or_default() {
            are_equal &= self.witness.is_none() && self.are_equal(a, b)?;
        }
        if !are_equal && self.witness.is_none() {
            self.proved.drain(..).try_for_each(|pair| self.translator.identify(pair))?;
        }
        Ok(are_equal)
    }

    fn are_equal(&mut self, a: Term, b: Term) -> Result<bool> {
        if let Some(&known) = self.known.get(&(a, b)).or((a == b).then_some(&true)) {
            return Ok(known);
        }
        let are_equal = self.by_parts(a, b)? || self.witness.is_none() && self.as_wholes(a, b)?;
        self.proved.extend(are_equal.then_some([a, b]));
        self.known.insert((a, b), are_equal);
        Ok(are_equal)
    }

    fn as_wholes(&mut self, a: Term, b: Term) -> Result<bool> {
        let terms = &mut self.translator.terms;
        let (a, b) = match (a, b) {
            (Term::Rel(a), Term::Rel(b)) => (a, b),
            (Term::Test(a), Term::Test(b)) => (terms.filter(a), terms.filter(b)),
            _ => return Ok(false),
        };
        let difference = self.translator.difference(a, b, true)?;
        let Some(example) = example::find(&difference, self.translator)? else { return Ok(true) };
        self.witness = self.judge.witness(&example.sketch(self.translator)?);
        Ok(false)
    }
}

/// Pairs of smaller terms whose equality makes `a` and `b` equal, if they have the same operator.
fn differences(a: Term, b: Term, terms: &mut Terms) -> Option<Vec<(Term, Term)>> {
    let is_alike = match (a, b) {
        (Term::Rel(a), Term::Rel(b)) => match (terms[a].clone(), terms[b].clone()) {
            (Relation::Union(a), Relation::Union(b)) => {
                return paired(unshared(&a, &b), |members| Term::Rel(terms.union(members)));
            }
            (Relation::Compose(left), Relation::Compose(right)) => {
                let pairs = paired(middles(&left, &right), |parts| Term::Rel(terms.compose(parts)));
                return pairs.or_else(|| after_filters(a, b, terms));
            }
            (Relation::Compose(_), _) | (_, Relation::Compose(_)) => {
                return after_filters(a, b, terms);
            }
            (Relation::Step(a, _), Relation::Step(b, _)) => a == b,
            (Relation::Pick(_, a), Relation::Pick(_, b)) => a == b,
            (
                a @ (Relation::Filter(_)
                | Relation::Intersect(..)
                | Relation::Except(..)
                | Relation::Plus(_)
                | Relation::Id(_)),
                b,
            ) => discriminant(&a) == discriminant(&b),
            _ => false,
        },
        (Term::Test(a), Term::Test(b)) => match (terms[a].clone(), terms[b].clone()) {
            (Condition::And(a), Condition::And(b)) => {
                return paired(unshared(&a, &b), |tests| Term::Test(terms.and(tests)));
            }
            (Condition::Or(a), Condition::Or(b)) => {
                return paired(unshared(&a, &b), |tests| Term::Test(terms.or(tests)));
            }
            (Condition::Among(_, a), Condition::Among(_, b)) => a == b,
            (
                a @ (Condition::Not(_)
                | Condition::Exists(_)
                | Condition::Loop(_)
                | Condition::Holds(_)),
                b,
            ) => discriminant(&a) == discriminant(&b),
            _ => false,
        },
        (Term::Val(a), Term::Val(b)) => match (&terms[a], &terms[b]) {
            (Value::Call(f, a), Value::Call(g, b)) => f == g && a.len() == b.len(),
            (Value::Compare(a, ..), Value::Compare(b, ..)) => a == b,
            (a @ (Value::Nodes(_) | Value::Test(_) | Value::Map(..)), b) => {
                discriminant(a) == discriminant(b)
            }
            _ => false,
        },
        _ => false,
    };
    is_alike.then(|| terms.operands(a).into_iter().zip(terms.operands(b)).collect())
}

/// The tests that two relations open with and the rests of them, if just one opens with a test.
fn after_filters(a: Rel, b: Rel, terms: &mut Terms) -> Option<Vec<(Term, Term)>> {
    let [(a_test, a), (b_test, b)] = [a, b].map(|rel| terms.split_filter(rel));
    let pairs = [(Term::Rel(a), Term::Rel(b)), (Term::Test(a_test), Term::Test(b_test))];
    ((a_test == Test::TRUE) != (b_test == Test::TRUE)).then(|| pairs.into())
}

/// What is left of two lists without the items that they share, and whether they share any.
type Rest<T> = ([Vec<T>; 2], bool);

fn unshared<T: Copy + Eq>(a: &[T], b: &[T]) -> Rest<T> {
    let rest = [(a, b), (b, a)].map(|(own, other)| {
        Vec::from_iter(own.iter().copied().filter(|item| !other.contains(item)))
    });
    let shares_any = rest[0].len() < a.len();
    (rest, shares_any)
}

fn middles<T: Copy + Eq>(a: &[T], b: &[T]) -> Rest<T> {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let end =
        a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    ([a, b].map(|list| list[start..list.len() - end].to_vec()), start + end > 0)
}

/// The two rests as one term each or, where those would be the whole terms again, item by item.
fn paired<T: Copy>(
    ([a, b], shares_any): Rest<T>,
    mut join: impl FnMut(Vec<T>) -> Term,
) -> Option<Vec<(Term, Term)>> {
    if shares_any {
        return Some(vec![(join(a), join(b))]);
    }
    let pair = |(&a, &b)| (join(vec![a]), join(vec![b]));
    (a.len() == b.len()).then(|| a.iter().zip(&b).map(pair).collect())
}
