//! Runs public test suites through the `treeski` command.
//!
//! A suite is a file of cases in JSON Lines and a type that implements [`suite::Case`].
//! To add one, write that type and give it a line in [`SUITES`].

mod canonical;
mod command;
mod equivalence;
mod json;
mod known;
mod suite;
mod treebank;
mod tregex;
mod xmlconf;
mod xpath;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::command::Treeski;
use crate::known::KnownFailures;
use crate::suite::Suite;

const SUITES: &[Suite] = &[
    Suite::of::<xpath::XPathCase>("jaxen", "suites/jaxen/cases.jsonl"),
    Suite::of::<xpath::XPathCase>("libxml2", "suites/libxml2/cases.jsonl"),
    Suite::of::<xpath::XPathCase>("qt3", "suites/qt3/cases.jsonl"),
    Suite::of::<xmlconf::XmlCase>("xmlconf", "suites/xmlconf/cases.jsonl"),
    Suite::of::<json::JsonCase>("json", "suites/json/cases.jsonl"),
    Suite::new("treebank", "treebank", treebank::check),
    Suite::new("tregex", "treebank/tregex_cases.jsonl", tregex::check),
    Suite::of::<equivalence::EquivalenceCase>("equivalence", "suites/equivalence/cases.jsonl"),
];

/// Runs public test suites through the treeski command.
#[derive(Parser)]
struct Options {
    /// The folder that holds suites/
    data: PathBuf,
    /// The treeski binary
    treeski: PathBuf,
    /// The suites to run [default: all]
    #[arg(value_parser = PossibleValuesParser::new(SUITES.iter().map(|suite| suite.name)))]
    suites: Vec<String>,
    /// Run only the cases whose id contains this
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// The list of cases that are known to fail
    #[arg(long, value_name = "FILE")]
    #[arg(default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/known-failures.txt"))]
    known_failures: PathBuf,
}

fn main() -> Result<ExitCode> {
    let options = Options::parse();
    let treeski = Treeski::new(&options.treeski)?;
    let list = &options.known_failures;
    let list = fs::read_to_string(list).with_context(|| format!("reading {}", list.display()))?;
    let mut known = KnownFailures::parse(&list)?;

    let (mut passed, mut failed, mut excused) = (0, 0, 0);
    let is_chosen = |name| options.suites.is_empty() || options.suites.iter().any(|s| s == name);
    for suite in SUITES.iter().filter(|suite| is_chosen(suite.name)) {
        let verdicts = suite.run(&treeski, &options.data, options.only.as_deref())?;
        for (id, verdict) in &verdicts {
            match (verdict, known.take(id)) {
                (Ok(()), false) => passed += 1,
                (Err(_), true) => excused += 1,
                (Ok(()), true) => {
                    failed += 1;
                    println!("FAIL {id}: passes, but is listed as a known failure");
                }
                (Err(cause), false) => {
                    failed += 1;
                    println!("FAIL {id}: {cause:#}");
                }
            }
        }
        let right = verdicts.iter().filter(|(_, verdict)| verdict.is_ok()).count();
        println!("{}: {right} of {}", suite.name, verdicts.len());
    }
    if options.suites.is_empty() && options.only.is_none() {
        for id in known.remaining() {
            failed += 1;
            println!("FAIL {id}: is listed as a known failure, but is in no suite");
        }
    }
    ensure!(passed + failed + excused > 0, "no case was selected");

    if excused > 0 {
        println!("known failures: {excused}");
    }
    println!("{passed} passed, {failed} failed");
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
