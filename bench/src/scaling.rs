//! How our time grows from 100,000 elements to a million.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::answer::{self, Form};
use crate::data::shapes::Shape;
use crate::peers::Peer;
use crate::race::{Bench, Outcome};
use crate::report::{self, Target};

/// The repeats that give 100,000 elements and a million.
const TIMED: [usize; 2] = [12_500, 125_000];

/// No peer can answer on the timed trees. But a shape repeats one unit, so a count is linear in
/// the number of repeats, once that exceeds the query's positions and among numbers that are equal
/// modulo its cycles. xmllint counts on these small trees, which equal the timed ones modulo 6.
const SAMPLED: [usize; 3] = [56, 62, 68];

/// A shape at every size.
pub(crate) struct Trees<'a> {
    bench: &'a Bench,
    oracle: Peer,
    sampled: Vec<PathBuf>,
    timed: Vec<PathBuf>,
}

impl<'a> Trees<'a> {
    pub(crate) fn new(bench: &'a Bench, shape: &Shape) -> Result<Self> {
        let write = |&repeats: &usize| {
            let file = bench.dir().join(format!("{}-{repeats}.xml", shape.name));
            fs::write(&file, shape.document(repeats))?;
            Ok(file)
        };
        let sampled = SAMPLED.iter().map(write).collect::<Result<_>>()?;
        let timed = TIMED.iter().map(write).collect::<Result<_>>()?;
        Ok(Self { bench, oracle: Peer::xmllint()?, sampled, timed })
    }

    /// Times `treeski OPTIONS -c QUERY`, which must count the nodes of `same_nodes`, in XPath 1.0.
    pub(crate) fn measure(
        &self,
        options: &[&str],
        query: &str,
        same_nodes: &str,
    ) -> Result<Growth> {
        let mut samples = [0; 3];
        for (sample, file) in samples.iter_mut().zip(&self.sampled) {
            let count = self.oracle.search(Form::Scalar, &format!("count({same_nodes})"), file);
            *sample = self.bench.consult(&count)?.parse()?;
        }
        let answer = |repeats| {
            let count = extrapolate(samples, repeats).map(|count| count.to_string());
            count.with_context(|| format!("the counts {samples:?} of {same_nodes} are not linear"))
        };
        let (small, large) = (answer(TIMED[0])?, answer(TIMED[1])?);

        let options = [options, &["-c"]].concat();
        let ours = |file: &PathBuf| self.bench.search(&options, query, file, answer::scalar);
        let outcomes =
            self.bench.race(&[(ours(&self.timed[0]), &small), (ours(&self.timed[1]), &large)])?;
        Ok(Growth {
            query: query.to_owned(),
            answer: large,
            small: outcomes[0],
            large: outcomes[1],
        })
    }
}

/// The count at `repeats`, if the counts at the sampled sizes lie on a line.
fn extrapolate([first, second, third]: [usize; 3], repeats: usize) -> Option<usize> {
    let slope = second.checked_sub(first).filter(|slope| second + slope == third)?;
    Some(first + slope * (repeats - SAMPLED[0]) / (SAMPLED[1] - SAMPLED[0]))
}

/// One query at the two sizes.
pub(crate) struct Growth {
    pub(crate) query: String,
    /// The count on the large tree.
    pub(crate) answer: String,
    pub(crate) small: Outcome,
    pub(crate) large: Outcome,
}

impl Growth {
    pub(crate) fn ratio(&self) -> Option<f64> {
        report::quotient(&self.large, &self.small)
    }
}

/// Prints the worst growth and the longest time, each with its query.
pub(crate) fn summarise(all: &[Growth], time_targets: &[Target]) {
    let worst = |what: &str, figure: fn(&Growth) -> Option<f64>, show, targets| {
        let highest = report::highest(all.iter().map(figure));
        if let Some(growth) = all.iter().find(|growth| figure(growth) == highest) {
            report::summary(&format!("{what}, for `{}`", growth.query), highest, show, targets);
        }
    };
    println!();
    worst("Worst growth", Growth::ratio, report::times, &[Target::AtMost(20.0)]);
    worst("Longest time", |growth| Some(growth.large.ok()?.seconds), report::time, time_targets);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extrapolates_lines_only() {
        let count = |repeats: usize| repeats / 3 + 7;
        for repeats in TIMED {
            assert_eq!(extrapolate(SAMPLED.map(count), repeats), Some(count(repeats)));
            assert_eq!(extrapolate(SAMPLED.map(|n| n * n), repeats), None);
        }
    }
}
