//! Growth with the document, for every axis in every place that a query can hold it.

use anyhow::Result;

use crate::data::shapes::{SHAPES, Shape};
use crate::race::Bench;
use crate::report::{self, Table};
use crate::scaling::{self, Growth, Trees};

/// Each axis, a name that is common on it, and whether positions on it are measured.
const AXES: [(&str, &str, bool); 13] = [
    ("self", "b", false),
    ("child", "b", true),
    ("descendant", "b", true),
    ("descendant-or-self", "b", true),
    ("following-sibling", "b", true),
    ("following", "b", true),
    ("parent", "a", false),
    ("ancestor", "a", true),
    ("ancestor-or-self", "a", true),
    ("preceding-sibling", "b", true),
    ("preceding", "b", true),
    ("attribute", "k", false),
    ("namespace", "p", false),
];

const POSITIONS: [&str; 3] = ["1", "50", "last()"];

pub(super) fn run(bench: &Bench) -> Result<()> {
    println!(
        "\nThe time on a million elements ÷ the time on 100,000, and in brackets the former.\n\
         A step is `//*/AXIS::x`, a predicate `//*[AXIS::x]`, a step with a position \
         `//*/AXIS::*[P]`, and a predicate with one `//*[AXIS::*[P][not(self::c)]]`."
    );
    let mut headings = ["step", "predicate", "`not`"].map(String::from).to_vec();
    for place in ["step", "predicate"] {
        headings.extend(POSITIONS.map(|position| format!("{place} `[{position}]`")));
    }

    for shape in &SHAPES {
        let trees = Trees::new(bench, shape)?;
        let table =
            Table::start([shape.name].into_iter().chain(headings.iter().map(String::as_str)));
        let mut all = Vec::new();
        for (axis, common, has_positions) in AXES {
            let mut cells = vec![axis.to_owned()];
            for query in queries(shape, axis, common, has_positions) {
                let growth = trees.measure(&[], &query, &query)?;
                cells.push(cell(&growth));
                all.push(growth);
            }
            cells.resize(1 + headings.len(), String::new());
            table.row(cells);
        }
        scaling::summarise(&all, &[]);
    }
    Ok(())
}

fn queries(shape: &Shape, axis: &str, common: &str, has_positions: bool) -> Vec<String> {
    // A common name would let a search along a long axis stop at once.
    let is_long = matches!(axis, "following" | "preceding")
        || shape.long_axes.contains(&axis.trim_end_matches("-or-self"));
    let sought = if is_long { "m" } else { common };
    let mut queries = vec![
        format!("//*/{axis}::{common}"),
        format!("//*[{axis}::{sought}]"),
        format!("//*[not({axis}::{sought})]"),
    ];
    if has_positions {
        queries.extend(POSITIONS.map(|position| format!("//*/{axis}::*[{position}]")));
        // Testing the node makes its position matter, and not just that it exists.
        queries
            .extend(POSITIONS.map(|position| format!("//*[{axis}::*[{position}][not(self::c)]]")));
    }
    queries
}

fn cell(growth: &Growth) -> String {
    match growth.small.and(growth.large) {
        Ok(large) => format!("{} ({})", report::ratio(growth.ratio()), report::time(large.seconds)),
        Err(fault) => fault.to_string(),
    }
}
