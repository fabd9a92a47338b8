//! Tregex patterns, with the number of match roots that Tregex finds in a treebank.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::Deserialize;

use crate::command::Treeski;
use crate::suite::Verdicts;

/// By how much a count may be off where it depends on head rules, which Tregex extends.
const HEAD_TOLERANCE: f64 = 0.02;

#[derive(Deserialize)]
struct Case {
    pattern: String,
    roots: usize,
    needs_heads: bool,
}

/// The cases have no ids, so each is named after its line. The trees are in `ptb` beside the file.
pub(crate) fn check(treeski: &Treeski, file: &Path, only: Option<&str>) -> Result<Verdicts> {
    let trees = file.parent().context("it is in no folder")?.join("ptb");
    let text = fs::read_to_string(file)?;
    let cases = (1..).zip(text.lines()).map(|(number, line)| {
        Ok((format!("tregex-{number}"), serde_json::from_str::<Case>(line)?))
    });
    let count = |case: &Case| {
        let run =
            treeski.search(&["-L", "tregex", "-c", "--no-filename"], &case.pattern, &trees)?;
        let (total, roots) = (run.total()?, case.roots);
        let tolerance = if case.needs_heads { HEAD_TOLERANCE * roots as f64 } else { 0.0 };
        let is_right = total.abs_diff(roots) as f64 <= tolerance;
        ensure!(is_right, run.expected(&format!("a total of {roots}, not {total}")));
        Ok(())
    };
    Ok(cases
        .collect::<Result<Vec<_>>>()?
        .into_par_iter()
        .filter(|(id, _)| only.is_none_or(|part| id.contains(part)))
        .map(|(id, case)| (id, count(&case)))
        .collect())
}
