//! JSON and JSON Lines, beside jq and jaq.

use std::path::Path;

use anyhow::Result;

use crate::answer;
use crate::data::orders;
use crate::install;
use crate::race::{Bench, Entrant};
use crate::report::{self, Table, Target::AtLeast};

/// Each question in XPath and in jq's language. jq's answer is taken as right.
type Cases = [(&'static str, &'static str)];

const ON_DOCUMENT: &Cases = &[
    ("count(/orders/*)", ".orders | length"),
    ("sum(/orders/*/items/*/count)", "[.orders[].items[].count] | add"),
    (
        "/orders/*[state = 'returned']/customer/email",
        r#".orders[] | select(.state == "returned") | .customer.email"#,
    ),
    ("count(//*[price > 490])", "[.. | objects | select(.price > 490)] | length"),
];

const ON_LINES: &Cases = &[
    ("/customer/address/city", ".customer.address.city"),
    ("/items/*[price > 490]/sku", ".items[] | select(.price > 490) | .sku"),
    (".[state = 'paid' and gift = 'true']/id", r#"select(.state == "paid" and .gift) | .id"#),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    install::apt(&["jq"])?;
    let mut peers = vec![("jq", "jq".into())];
    if bench.wants("jaq") {
        peers.push(("jaq", install::cargo(bench.dir(), "jaq", "3.1.2")?.join("jaq")));
    }
    let mut leads = Vec::new();
    for (file, cases) in
        [(orders::document(bench.dir())?, ON_DOCUMENT), (orders::lines(bench.dir())?, ON_LINES)]
    {
        let name = file.file_name().unwrap_or_default().display();
        println!("\nTime and peak memory on {name} ({}).", report::size(file.metadata()?.len()));
        let names = peers.iter().map(|(name, _)| *name);
        let table = Table::start(
            ["Query", "treeski"].into_iter().chain(names).chain(["Fastest peer ÷ treeski"]),
        );
        for (xpath, filter) in cases {
            let peer = |program: &Path| {
                let mut entrant = Entrant::peer(program, answer::text);
                entrant.command.args(["-r", filter]).arg(&file);
                entrant
            };
            let right = bench.consult(&peer(Path::new("jq")))?;
            let ours = bench.search(&[], xpath, &file, answer::text);
            let entrants = [ours].into_iter().chain(peers.iter().map(|(_, program)| peer(program)));
            let outcomes =
                bench.race(&entrants.map(|entrant| (entrant, &*right)).collect::<Vec<_>>())?;
            let lead = outcomes[1..]
                .iter()
                .filter_map(|peer| report::quotient(peer, &outcomes[0]))
                .reduce(f64::min);
            table.row(
                [format!("`{xpath}`")]
                    .into_iter()
                    .chain(outcomes.iter().map(report::outcome))
                    .chain([report::ratio(lead)]),
            );
            leads.push(lead);
        }
    }
    println!();
    report::summary("Lowest lead", report::lowest(leads), report::times, &[AtLeast(1.0)]);
    Ok(())
}
