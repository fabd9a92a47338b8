//! Rewrites a query without some operators, by the collapse results of Hellings et al., "The power of
//! Tarski's relation algebra on trees" ("Tarski") and "Relative expressive power of downward fragments
//! of navigational query languages on trees and chains" ("Downward").
//!
//! Each law that applies gives a draft. The best draft that can be spelled without the operators wins.

mod automata;
mod budget;
mod drafts;
mod form;
mod laws;
mod notation;
mod reach;
mod saplings;
mod strategy;
mod world;

use std::time::Duration;

pub(crate) use budget::Limit;
pub(crate) use notation::{Algebra, Notation, XPath, operators_of_algebra};
pub(crate) use reach::{Reach, reach};
pub(crate) use saplings::Sapling;

use crate::algebra::Fragment;
use crate::reason::Scope;
use laws::Law;

/// What to rewrite a query into.
pub(crate) struct Task<'a> {
    /// The operators that the query is written with.
    pub(crate) operators: Fragment,
    pub(crate) removed: Fragment,
    pub(crate) scope: &'a Scope,
    pub(crate) time: Duration,
    /// Whether a text is equivalent to the query, if that is decided within so much time.
    pub(crate) is_equivalent: &'a dyn Fn(&str, Duration) -> Option<bool>,
}

pub(crate) struct Rewritten {
    pub(crate) text: String,
    /// The laws of each step, and the query after it.
    pub(crate) steps: Vec<(Vec<Law>, String)>,
}

/// Why no rewrite was found. None of these shows that there is none.
pub(crate) enum Failure {
    Passed(Limit),
    /// The best draft still has these operators.
    Left(Fragment),
    /// The result is past a limit on queries.
    Unreadable,
}

pub(crate) fn rewrite(notation: &mut dyn Notation, task: &Task<'_>) -> Result<Rewritten, Failure> {
    let path = notation.read().ok_or(Failure::Passed(Limit::Operators))?;
    let world = world::World::new(task.scope, notation.names());
    let meter = budget::Meter::start(task.time);
    let mut drafts = drafts::Drafts::new(notation, task, &world, &meter);
    strategy::apply_laws(path, &mut drafts);
    drafts.best()
}
