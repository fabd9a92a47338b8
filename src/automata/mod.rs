//! Automata for the relations that steps alone cannot evaluate: closure, intersection, difference.

mod build;
mod condition;
mod walking;

pub(crate) use build::Builder;
pub(crate) use condition::{ConditionAutomaton, Guards, Transitions, add};
pub(crate) use walking::{ACCEPT, Automaton, Edge, Move, START, State};
