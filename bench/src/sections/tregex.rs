//! Tregex patterns on a treebank, beside Tregex.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::race::{Bench, Entrant, Outcome};
use crate::report::Target::{AtLeast, AtMost};
use crate::report::{self, Table};
use crate::{answer, install};

const SIZE: usize = 30_000_000;

/// Patterns that Tregex 3.3.1 reads too. The last four have cycles. Its count is taken as right.
const PATTERNS: [&str; 12] = [
    "NP < PP",
    "/^(?i:the|an|a)$/ > DT",
    "VP !<< @NP",
    "@NP $++ @PP",
    "DT . JJ",
    "@S <+(VP) VBN",
    "@PP <# TO",
    "VP < (/^VB/ < /^(?i:is|are|was|were|be|been)$/) < (VP < VBN < (@PP < (IN < by)))",
    "@S < (@NP=s $++ VP=v) << (PRP >> =s) << (MD >> =v)",
    "VP << (@NP=a .. (@PP=b >> VP)) < =a < =b",
    "@S << (@NP=a .. @PP=b) << (VBN ,, =a .. =b)",
    "VP=v < (/^VB/ . (@NP . (@PP >> =v)))",
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let folder = &bench.options.treebank;
    if !folder.is_dir() {
        println!("\nSkipped: there is no treebank at {}.", folder.display());
        return Ok(());
    }
    install::apt(&["default-jre-headless", "python3-pip"])?;
    let jar = install::wheel(bench.dir(), "corpkit", "2.3.8")?.join("corpkit/stanford-tregex.jar");
    let trees = read_treebank(folder)?;
    let copies = ((SIZE + trees.len() / 2) / trees.len()).max(1);
    let (once, file) =
        (bench.dir().join("treebank.ptb"), bench.dir().join("treebank-repeated.ptb"));
    fs::write(&once, &trees)?;
    fs::write(&file, trees.repeat(copies))?;
    println!(
        "\nTime and peak memory to count match roots in a treebank that is repeated to {}.",
        report::size(file.metadata()?.len())
    );
    let table = Table::start(["Pattern", "Roots", "treeski", "Tregex 3.3.1", "Tregex ÷ treeski"]);
    let (mut leads, mut shares) = (Vec::new(), Vec::new());
    for pattern in PATTERNS {
        let peer = |file: &Path| {
            let mut peer = Entrant::peer("java", answer::scalar);
            peer.command.arg("-cp").arg(&jar).arg("edu.stanford.nlp.trees.tregex.TregexPattern");
            peer.command.args(["-C", "-o", pattern]).arg(file);
            peer
        };
        let right = (copies * bench.consult(&peer(&once))?.parse::<usize>()?).to_string();
        let ours = bench.search(&["-L", "tregex", "-c"], pattern, &file, answer::scalar);
        let mut entrants = vec![(ours, &*right)];
        entrants.extend(bench.wants("tregex").then(|| (peer(&file), &*right)));
        let outcomes = bench.race(&entrants)?;

        let (ours, theirs) = (&outcomes[0], outcomes.get(1));
        let lead = theirs.and_then(|theirs| report::quotient(theirs, ours));
        let theirs_shown = theirs.map_or("–".to_owned(), report::outcome);
        table.row([
            format!("`{pattern}`"),
            right,
            report::outcome(ours),
            theirs_shown,
            report::ratio(lead),
        ]);
        leads.push(lead);
        shares.push(theirs.and_then(|theirs| Some(memory(ours)? / memory(theirs)?)));
    }
    println!();
    let mean = report::geometric_mean(leads);
    report::summary("Lead over Tregex, geometric mean", mean, report::times, &[AtLeast(10.0)]);
    let share = report::highest(shares);
    report::summary("Memory beside Tregex's, at most", share, report::times, &[AtMost(0.25)]);
    Ok(())
}

fn memory(outcome: &Outcome) -> Option<f64> {
    Some(outcome.ok()?.bytes as f64)
}

/// The trees of all files, in the order of their names.
fn read_treebank(folder: &Path) -> Result<String> {
    let mut files =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "ptb"));
    files.sort();
    let mut trees = String::new();
    for file in files {
        trees +=
            &fs::read_to_string(&file).with_context(|| format!("reading {}", file.display()))?;
        trees.push('\n');
    }
    ensure!(!trees.is_empty(), "the treebank has no .ptb file");
    Ok(trees)
}
