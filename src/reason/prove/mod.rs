//! The complete procedure.
//!
//! In the tree seen as binary, two nodes have one simple path between them. A relation becomes a word
//! automaton that reads this path (`paths`), so intersection and difference are the usual products.
//! What a walk does off the path, and what a filter sees, become facts about a node that are defined
//! by the facts about a neighbour (`logic`, `detours`). A fixpoint finds the sets of facts that a node
//! of some document has (`types`), and a claim fails if a path of such nodes is accepted by one
//! automaton and not by the other (`example`).

mod bdd;
mod congruence;
mod detours;
mod documents;
mod example;
mod logic;
mod paths;
mod translate;
mod types;

use super::alphabet::Alphabet;
use super::budget::{Meter, Obstacle, Result};
use super::problem::{Claim, Problem, Side};
use super::sketch::Sketch;
use crate::algebra::{Rel, Term, Terms};
use congruence::Congruence;
use logic::Logic;
use translate::Translator;

/// Most proofs fit in this much memory, which is far quicker to set up than the whole budget.
const FIRST_BYTES: usize = 16 << 20;

pub(super) enum Outcome {
    Proved,
    /// A document that refutes the claim, unless the obstacle has misled the proof.
    Doubted(Sketch, Obstacle),
}

pub(super) fn prove(problem: &Problem, alphabet: &Alphabet, meter: Meter) -> Result<Outcome> {
    let within = |bytes| attempt(problem, alphabet, Logic::new(bytes, meter.with_reserve())?);
    match within(meter.budget.bytes.min(FIRST_BYTES)) {
        Err(Obstacle::Memory) if meter.budget.bytes > FIRST_BYTES => within(meter.budget.bytes),
        outcome => outcome,
    }
}

fn attempt(problem: &Problem, alphabet: &Alphabet, logic: Logic) -> Result<Outcome> {
    let mut translator = Translator::new(problem, alphabet, logic)?;
    if problem.sides.iter().any(|side| matches!(side, Side::Other(goal) if goal.gives_tuples())) {
        return Err(Obstacle::Tuples);
    }
    let [left, right] = problem.sides.map(Side::term);
    if Congruence::new(&mut translator).by_parts(left, right)? {
        return Ok(Outcome::Proved);
    }
    let (Term::Rel(left), Term::Rel(right)) = (left, right) else {
        return Err(Obstacle::Opaque(if matches!(left, Term::Rel(_)) { right } else { left }));
    };
    let [left, right] = [left, right].map(|rel| compared(rel, problem, &mut translator.terms));
    let difference = translator.difference(left, right, problem.claim == Claim::Equal)?;
    Ok(match example::find(&difference, &translator)? {
        Some(path) => {
            let is_own = |term: &Term| problem.subterms().any(|own| own == *term);
            let opaque = translator.opaque.iter().copied().find(is_own);
            Outcome::Doubted(
                path.sketch(&translator)?,
                opaque.map_or(Obstacle::Unwritable, Obstacle::Opaque),
            )
        }
        None => Outcome::Proved,
    })
}

/// What counts of a query. For Boolean equivalence (Tarski §2) that is only where it has a result.
fn compared(rel: Rel, problem: &Problem, terms: &mut Terms) -> Rel {
    if !problem.scope.is_boolean {
        return rel;
    }
    let mut has_result = terms.exists(rel);
    if problem.scope.is_skeleton {
        let sources = terms.anywhere(has_result);
        has_result = terms.exists(sources);
    }
    terms.filter(has_result)
}
