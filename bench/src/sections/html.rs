//! A long web page, beside xmllint, whose parser is older and simpler than a browser's.

use anyhow::Result;

use crate::race::{Bench, Entrant};
use crate::report::{self, Table};
use crate::{answer, install};

/// Questions that the two parsers' trees answer alike. xmllint's answer is taken as right.
const QUERIES: &[&str] = &[
    "count(//a[@href])",
    "count(//pre/code[contains(., 'require')])",
    "count(//h4[following-sibling::ul/li/code])",
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    install::apt(&["libxml2-utils"])?;
    let file =
        install::unpack(bench.dir(), "nodejs-doc", "18", "usr/share/doc/nodejs/api/all.html")?;
    println!(
        "\nTime and peak memory on the manual of Node.js ({}).",
        report::size(file.metadata()?.len())
    );
    let table = Table::start(["Query", "Answer", "treeski", "xmllint", "xmllint ÷ treeski"]);
    for query in QUERIES {
        let mut xmllint = Entrant::peer("xmllint", answer::scalar);
        xmllint
            .command
            .args(["--html", "--huge", "--nonet", "--nowarning", "--xpath"])
            .arg(format!("string({query})"))
            .arg(&file);
        let right = bench.consult(&xmllint)?;
        let outcomes = bench.race(&[
            (bench.search(&[], query, &file, answer::scalar), &right),
            (xmllint, &right),
        ])?;
        let lead = report::ratio(report::quotient(&outcomes[1], &outcomes[0]));
        table.row(
            [format!("`{query}`"), right]
                .into_iter()
                .chain(outcomes.iter().map(report::outcome))
                .chain([lead]),
        );
    }
    println!();
    Ok(())
}
