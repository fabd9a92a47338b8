//! Queries on text, attributes, counts and string values, in a file of many scripts.

use anyhow::Result;

use crate::compare::{self, Case};
use crate::data;
use crate::race::Bench;
use crate::report::Target::AtLeast;

/// Each answer is the one that xmllint and Saxon-HE agree on.
const CASES: &[Case] = &[
    Case::scalar("count(//reading)", "86498"),
    Case::scalar("count(//meaning[contains(., 'water')])", "115"),
    Case::scalar("count(//character[reading_meaning/rmgroup/reading = 'スイ'])", "110"),
    Case::scalar("count(//meaning[@m_lang = 'fr'])", "7643"),
    Case::scalar("count(//dic_ref[@dr_type = 'moro' and @m_vol > 6])", "3464"),
    Case::scalar("count(//rmgroup[count(meaning) > 10])", "1464"),
    Case::scalar("sum(//character[misc/grade <= 6]/misc/stroke_count[1])", "9662"),
    Case::scalar(
        "string(//character[literal = '水']/codepoint/cp_value[@cp_type = 'ucs'])",
        "6c34",
    ),
    Case::scalar("count(//character[contains(., 'mountain')])", "67"),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let rows = compare::table(bench, &data::kanjidic(bench.dir())?, CASES, &[])?;
    compare::summarise_lead(&rows, &[AtLeast(4.0)], &[AtLeast(2.5)]);
    Ok(())
}
