//! Counts on the bracketed and the CoNLL-U files of the Georgetown University Multilayer Corpus.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::command::Treeski;
use crate::suite::Verdicts;

/// The id, folder, query and total of each case. The corpus and Tregex give the totals.
const COUNTS: &[(&str, &str, &str, usize)] = &[
    ("ptb-trees", "ptb", "/*", 4470),
    ("ptb-nodes", "ptb", "//* | //text()", 272_257),
    ("ptb-noun-phrases", "ptb", "//NP", 32_862),
    ("conllu-sentences", "conllu", "/sentence", 842),
    ("conllu-words", "conllu", "//*[@form]", 18_849),
];

pub(crate) fn check(treeski: &Treeski, folder: &Path, only: Option<&str>) -> Result<Verdicts> {
    let total = |format: &str, query: &str, expected: usize| {
        let run = treeski.search(&["-c", "--no-filename"], query, &folder.join(format))?;
        let total = run.total()?;
        ensure!(total == expected, run.expected(&format!("a total of {expected}, not {total}")));
        Ok(())
    };
    let chosen = COUNTS.iter().filter(|(id, ..)| only.is_none_or(|part| id.contains(part)));
    Ok(chosen
        .map(|&(id, format, query, count)| (id.to_owned(), total(format, query, count)))
        .collect())
}
