//! XPath queries on one file, ours beside the peers.

use std::path::Path;

use anyhow::Result;

use crate::answer::Form;
use crate::peers::Peer;
use crate::race::{Bench, Entrant, Outcome};
use crate::report::{self, Table, Target};

/// A query and its right answer, as [`Form::reader`] gives it.
pub(crate) struct Case<'a> {
    pub(crate) form: Form,
    pub(crate) query: &'a str,
    pub(crate) answer: &'a str,
}

impl<'a> Case<'a> {
    pub(crate) const fn scalar(query: &'a str, answer: &'a str) -> Self {
        Self { form: Form::Scalar, query, answer }
    }

    pub(crate) const fn text(query: &'a str, answer: &'a str) -> Self {
        Self { form: Form::Text, query, answer }
    }

    pub(crate) const fn markup(query: &'a str, answer: &'a str) -> Self {
        Self { form: Form::Markup, query, answer }
    }

    /// Our command for this case.
    pub(crate) fn ours(&self, bench: &Bench, options: &[&str], file: &Path) -> (Entrant, &'a str) {
        let output: &[&str] = if self.form == Form::Text { &["-o", "text"] } else { &[] };
        (
            bench.search(&[options, output].concat(), self.query, file, self.form.reader()),
            self.answer,
        )
    }
}

/// A further column: a command that takes its turn with the others, and its right answer.
pub(crate) type Extra<'a> = (&'a str, &'a dyn Fn(&Case<'a>) -> (Entrant, &'a str));

/// The outcomes for one case.
pub(crate) struct Row {
    pub(crate) ours: Outcome,
    pub(crate) extras: Vec<Outcome>,
    pub(crate) peers: Vec<(&'static str, Outcome)>,
}

impl Row {
    /// How many times as long the fastest correct peer took as `outcome`.
    pub(crate) fn lead_of(&self, outcome: &Outcome) -> Option<f64> {
        self.peers.iter().filter_map(|(_, peer)| report::quotient(peer, outcome)).reduce(f64::min)
    }

    fn lead(&self) -> Option<f64> {
        self.lead_of(&self.ours)
    }
}

/// Races every case and prints the table.
pub(crate) fn table<'a>(
    bench: &Bench,
    file: &Path,
    cases: &[Case<'a>],
    extras: &[Extra<'a>],
) -> Result<Vec<Row>> {
    table_beside(&Peer::chosen(bench)?, bench, file, cases, extras)
}

pub(crate) fn table_beside<'a>(
    peers: &[(&'static str, Peer)],
    bench: &Bench,
    file: &Path,
    cases: &[Case<'a>],
    extras: &[Extra<'a>],
) -> Result<Vec<Row>> {
    let name = file.file_name().unwrap_or_default().display();
    println!("\nTime and peak memory on {name} ({}).", report::size(file.metadata()?.len()));
    let table = Table::start(
        (["Query", "Answer", "treeski"].into_iter())
            .chain(extras.iter().map(|(name, _)| *name))
            .chain(peers.iter().map(|(name, _)| *name))
            .chain(["Fastest peer ÷ treeski"]),
    );

    let mut rows = Vec::new();
    for case in cases {
        let mut entrants = vec![case.ours(bench, &[], file)];
        entrants.extend(extras.iter().map(|(_, entrant)| entrant(case)));
        entrants.extend(
            peers.iter().map(|(_, peer)| (peer.search(case.form, case.query, file), case.answer)),
        );
        let outcomes = bench.race(&entrants)?;

        let (extras, others) = outcomes[1..].split_at(extras.len());
        let peers = peers.iter().map(|(name, _)| *name).zip(others.iter().copied()).collect();
        let row = Row { ours: outcomes[0], extras: extras.to_vec(), peers };
        let answer = case.answer.split_once(" #").map_or(case.answer, |(count, _hash)| count);
        table.row(
            ([format!("`{}`", case.query), answer.to_owned()].into_iter())
                .chain(outcomes.iter().map(report::outcome))
                .chain([report::ratio(row.lead())]),
        );
        rows.push(row);
    }
    println!();
    Ok(rows)
}

/// Prints our lead on one thread, which is the first extra.
pub(crate) fn summarise_lead_alone(rows: &[Row]) {
    let alone = report::geometric_mean(rows.iter().map(|row| row.lead_of(&row.extras[0])));
    report::summary("Lead on one thread, geometric mean", alone, report::times, &[]);
}

/// Prints our lead over the fastest correct peer: its geometric mean and its lowest value.
pub(crate) fn summarise_lead(rows: &[Row], mean_targets: &[Target], lowest_targets: &[Target]) {
    let leads = || rows.iter().map(Row::lead);
    let mean = report::geometric_mean(leads());
    report::summary(
        "Lead over the fastest peer, geometric mean",
        mean,
        report::times,
        mean_targets,
    );
    report::summary("Lowest lead", report::lowest(leads()), report::times, lowest_targets);
}
