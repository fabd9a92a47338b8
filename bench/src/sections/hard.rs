//! Short queries that take quadratic time or worse when evaluated a node at a time.

use anyhow::Result;

use super::everyday::{COUNT_ROMS, summarise_memory};
use crate::compare::{self, Case};
use crate::data;
use crate::race::Bench;
use crate::report::{self, Target::AtMost, times};

const CASES: &[Case] = &[
    Case::scalar("count(//software[@cloneof]/following-sibling::software)", "118176"),
    Case::scalar("count(//software[preceding-sibling::software[year='1985']])", "88600"),
    Case::scalar("count(//disk/following::year)", "133085"),
    Case::scalar("count(//software[@name = ../software/@cloneof])", "20213"),
    Case::scalar("count(//*[.//disk]//*[ancestor::*[.//feature]])", "1504410"),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let file = data::mame(bench.dir())?;
    let rows = compare::table(
        bench,
        &file,
        CASES,
        &[("treeski `count(//rom)`", &|_| COUNT_ROMS.ours(bench, &[], &file))],
    )?;
    for (case, row) in CASES.iter().zip(&rows) {
        let what = format!("`{}` ÷ `{}`", case.query, COUNT_ROMS.query);
        report::summary(&what, report::quotient(&row.ours, &row.extras[0]), times, &[AtMost(3.0)]);
    }
    summarise_memory(&rows, &file)
}
