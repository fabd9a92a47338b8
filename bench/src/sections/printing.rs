//! Queries that print many results to a file, as text or as markup.
//!
//! Each answer is the one that xmllint and Saxon-HE agree on. The queries for text select text
//! nodes or attributes, because xmllint cannot print the string values of elements.

use anyhow::Result;

use crate::compare::{self, Case};
use crate::data;
use crate::race::Bench;

const MAME: &[Case] = &[
    Case::markup("//software[year='1996']/description", "2714 items #13273d85"),
    Case::markup("//software[publisher='Sega']", "4100 items #50b12982"),
    Case::text("//software/description/text()", "133294 lines #f22546a4"),
    Case::text("//rom/@sha1", "226424 lines #f8df0c1d"),
];

const KANJIDIC: &[Case] = &[
    Case::markup("//character[misc/jlpt]", "2230 items #4618a05d"),
    Case::text("//reading[@r_type='ja_kun']/text()", "16047 lines #5f71e15d"),
    Case::text("//q_code/@qc_type", "29281 lines #0ce6a3a4"),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    for (file, cases) in
        [(data::mame(bench.dir())?, MAME), (data::kanjidic(bench.dir())?, KANJIDIC)]
    {
        compare::summarise_lead(&compare::table(bench, &file, cases, &[])?, &[], &[]);
    }
    Ok(())
}
