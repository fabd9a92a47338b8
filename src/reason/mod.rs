//! Decides containment and equivalence of queries (Tarski §2; Navigational §2 and §4.2).
//!
//! A claim holds only if `prove` shows it for every document. It fails only with a document on which
//! the engine itself tells the queries apart, whether `search` or `prove` proposed that document.

mod alphabet;
mod budget;
mod judge;
mod problem;
mod prove;
mod search;
mod sketch;

pub(crate) use budget::{Budget, Obstacle};
pub(crate) use judge::Witness;
pub(crate) use problem::{Claim, Scope};

use crate::algebra::Terms;
use crate::eval::Goal;
use alphabet::Alphabet;
use budget::Meter;
use judge::Judge;
use problem::Problem;
use prove::Outcome;

/// How many of the smallest documents are tried before a proof, and how many after it.
const FIRST_DOCUMENTS: usize = 16;
const SMALL_DOCUMENTS: usize = 1000;

/// What is known of a claim.
pub(crate) enum Verdict {
    Holds,
    Fails(Box<Witness>),
    Unknown(Obstacle),
}

/// Decides a claim about two queries whose terms are both in `terms`.
pub(crate) fn decide(
    terms: &Terms,
    claim: Claim,
    queries: [Goal; 2],
    scope: &Scope,
    budget: Budget,
) -> Verdict {
    let meter = Meter::start(budget);
    let problem = Problem::new(terms.clone(), claim, queries, scope);
    if problem.is_trivial() {
        return Verdict::Holds;
    }
    let judge = Judge::new(&problem, meter);
    let mut verdict = Verdict::Holds;
    for alphabet in Alphabet::each_for(&problem) {
        match decide_over(&alphabet, &judge) {
            Verdict::Holds => {}
            Verdict::Fails(witness) => return Verdict::Fails(witness),
            unknown => verdict = unknown,
        }
    }
    verdict
}

/// Whether a query is proved to give nothing.
pub(crate) fn is_proved_empty(terms: &Terms, query: Goal, scope: &Scope, budget: Budget) -> bool {
    let meter = Meter::start(budget);
    let mut terms = terms.clone();
    let nothing = nothing(&mut terms);
    let problem = Problem::new(terms, Claim::Subset, [query, nothing], scope);
    let judge = Judge::new(&problem, meter);
    let is_proved = |alphabet| matches!(prove::prove(&judge, alphabet, meter), Ok(Outcome::Proved));
    problem.is_trivial() || Alphabet::each_for(&problem).iter().all(is_proved)
}

/// The query that never has a result. Another is satisfiable unless it is a subset of this one.
pub(crate) fn nothing(terms: &mut Terms) -> Goal {
    Goal::Value(terms.nodes(crate::algebra::Rel::EMPTY))
}

fn decide_over(alphabet: &Alphabet, judge: &Judge<'_>) -> Verdict {
    if let Some(witness) = search::smallest(judge, alphabet, usize::MAX, FIRST_DOCUMENTS) {
        return Verdict::Fails(Box::new(witness));
    }
    let mut outcome = prove::prove(judge, alphabet, judge.meter.part(Budget::QUICK));
    if let Err(obstacle) = outcome {
        outcome = match (search::at_random(judge, alphabet, None), obstacle) {
            (Some(witness), _) => Ok(Outcome::Refuted(witness)),
            (None, Obstacle::Time | Obstacle::Memory) => prove::prove(judge, alphabet, judge.meter),
            (None, _) => Err(obstacle),
        };
    }
    let found = match outcome {
        Ok(Outcome::Proved) => return Verdict::Holds,
        Ok(Outcome::Refuted(witness)) => Ok(witness),
        Ok(Outcome::Doubted(sketch, obstacle)) => {
            search::at_random(judge, alphabet, Some(&sketch)).ok_or(obstacle)
        }
        Err(obstacle) => Err(obstacle),
    };
    let found = found.map(|witness| search::shrink(judge, witness));
    let size = found.as_ref().map_or(usize::MAX, |witness| witness.sketch.len());
    let found = search::smallest(judge, alphabet, size, SMALL_DOCUMENTS).map_or(found, Ok);
    found.map_or_else(Verdict::Unknown, |witness| Verdict::Fails(Box::new(witness)))
}
