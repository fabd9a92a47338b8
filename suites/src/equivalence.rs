//! Pairs of algebra queries, with MONA's verdict on their equivalence where it reached one.

use std::path::Path;
use std::{env, fs, process, thread};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::command::Treeski;
use crate::suite::Case;

#[derive(Deserialize)]
pub(crate) struct EquivalenceCase {
    left: String,
    right: String,
    equivalent: Option<bool>,
}

#[derive(Deserialize)]
struct Verdict {
    answer: String,
    document: Option<String>,
    nodes: Vec<String>,
}

impl Case for EquivalenceCase {
    fn check(&self, treeski: &Treeski, _: &Path) -> Result<()> {
        let options = ["equiv", "-L", "algebra", "-o", "json", "--"];
        let run = treeski.run(&[&options[..], &[&self.left, &self.right]].concat())?;
        let verdict: Verdict = serde_json::from_str(run.answer()?)?;
        let is_equivalent = self.equivalent.unwrap_or(verdict.answer == "yes");
        let (answer, status) = if is_equivalent { ("yes", 0) } else { ("no", 1) };
        ensure!(verdict.answer == answer && run.status() == Some(status), run.expected(answer));
        if is_equivalent {
            return Ok(());
        }

        // A search of the document must find the pair with just one of the queries.
        let name = format!("treeski-witness-{}-{:?}.xml", process::id(), thread::current().id());
        let file = env::temp_dir().join(name);
        fs::write(&file, verdict.document.context("there is no document")?)?;
        let finds = |query: &str| -> Result<bool> {
            let run = treeski.search(&["-L", "algebra", "-o", "path"], query, &file)?;
            Ok(run.answer()?.lines().any(|pair| pair == verdict.nodes.join("\t")))
        };
        let (left, right) = (finds(&self.left), finds(&self.right));
        fs::remove_file(&file)?;
        ensure!(left? != right?, run.expected("a pair that only one query finds"));
        Ok(())
    }
}
