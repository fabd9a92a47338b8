//! First-order formulas over the skeleton, with closure, and their way to terms.
//!
//! "Conjunctive" is Gottlob, Koch and Schulz, "Conjunctive queries over trees". "Navigational" is ten
//! Cate and Marx, "Navigational XPath: calculus and algebra".

mod acyclic;
mod dichotomy;
mod eliminate;
mod formula;
pub(crate) mod graph;
mod lifters;
mod loops;
mod member;
mod paths;
mod placement;
mod unquantified;

pub(crate) use acyclic::{NotAcyclic, REWRITE_LIMIT};
pub(crate) use dichotomy::Side;
pub(crate) use eliminate::{Effort, Reduced, TooLarge};
pub(crate) use formula::{Conjunction, Formula, Rule, Var, Vars};
#[cfg(test)]
pub(crate) use lifters::lifter;
pub(crate) use placement::Placement;
