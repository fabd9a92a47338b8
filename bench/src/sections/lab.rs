//! Telling apart a root with k leaves and one with k + 1, in each of the 128 fragments.

use std::fs;

use anyhow::Result;

use crate::race::Bench;
use crate::report::{self, Table};

const OPERATORS: [&str; 7] =
    ["di", "converse", "projection", "coprojection", "intersection", "difference", "closure"];

/// The seconds in which every answer must come.
const LIMIT: f64 = 1.0;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let table = Table::start(["Leaves", "Fragments that tell them apart", "Median", "Slowest"]);
    for leaves in 1..=3 {
        let files = [leaves, leaves + 1]
            .map(|count| (count, bench.dir().join(format!("leaves{count}.xml"))));
        for (count, file) in &files {
            fs::write(file, format!("<r>{}</r>", "<a/>".repeat(*count)))?;
        }
        let (mut times, mut found) = (Vec::new(), 0);
        for set in 0..1 << OPERATORS.len() {
            let chosen = OPERATORS.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
            let using = chosen.map(|(_, name)| *name).collect::<Vec<_>>().join(",");
            let mut entrant = bench.treeski(|query| Ok(query.trim().to_owned()));
            entrant
                .command
                .args(["lab", "distinguish", "--using", &using])
                .args([&files[0].1, &files[1].1]);
            let run = bench.attempt(&entrant, LIMIT)?.ok();
            if run.is_none() {
                bench.blame(&format!("N({using}) on {leaves} leaves: no answer"));
            }
            found += usize::from(run.as_ref().is_some_and(|(query, _)| !query.is_empty()));
            times.push(run.map_or(LIMIT, |(_, cost)| cost.seconds));
        }
        times.sort_by(f64::total_cmp);
        let [median, slowest] =
            [times.len() / 2, times.len() - 1].map(|index| report::time(times[index]));
        table.row([format!("{leaves} and {}", leaves + 1), found.to_string(), median, slowest]);
    }
    Ok(())
}
