//! Massimo Franceschet's XPathMark queries on a generated auction site. Saxon-HE gives the right
//! answers, whether or not it is timed.

use std::fs;

use anyhow::{Result, ensure};

use crate::answer::Form;
use crate::compare::{self, Case};
use crate::data::xmark;
use crate::peers::Peer;
use crate::race::Bench;

/// About 9 MB.
const ITEMS_PER_REGION: u32 = 700;
const SEED: u64 = 1;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let list = &bench.options.xpathmark;
    if !list.exists() {
        println!(
            "\nSkipped: there is no {}. Name the queries' file with `--xpathmark`.",
            list.display()
        );
        return Ok(());
    }
    let text = fs::read_to_string(list)?;
    let queries: Vec<&str> = queries(&text).collect();
    ensure!(!queries.is_empty(), "{} has no block of lines such as `A1 /site`", list.display());

    let file = bench.dir().join("xmark.xml");
    fs::write(&file, xmark::document(ITEMS_PER_REGION, SEED))?;
    let saxon = Peer::saxon()?;
    let answers =
        queries.iter().map(|query| bench.consult(&saxon.search(Form::Markup, query, &file)));
    let answers: Vec<String> = answers.collect::<Result<_>>()?;

    let cases: Vec<_> =
        queries.iter().zip(&answers).map(|(query, answer)| Case::markup(query, answer)).collect();
    compare::summarise_lead(&compare::table(bench, &file, &cases, &[])?, &[], &[]);
    Ok(())
}

/// What follows the name on each line of the first fenced block, or of the whole text if it has none.
fn queries(text: &str) -> impl Iterator<Item = &str> {
    let block = text.split("```").nth(1).unwrap_or(text);
    block.lines().filter_map(|line| Some(line.trim().split_once(' ')?.1.trim_start()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_queries_and_not_prose() {
        let text = "A1 is short.\n```\nA1  /a\n\nB10 //b[c or d]\n```\nB10 is long.\n";
        assert_eq!(queries(text).collect::<Vec<_>>(), ["/a", "//b[c or d]"]);
    }
}
