//! Ordinary queries on a large file, where reading it is most of the work.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::chart::{self, Bar};
use crate::compare::{self, Case, Row};
use crate::race::{Bench, Cost, Entrant, Outcome};
use crate::report::Target::{AtLeast, AtMost};
use crate::report::{self, geometric_mean, quotient, times};
use crate::{answer, data, install};

pub(super) const COUNT_ROMS: Case = Case::scalar("count(//rom)", "227906");

pub(super) const CASES: &[Case] = &[
    Case::scalar("count(/lists/softwarelist/software/description)", "133294"),
    COUNT_ROMS,
    Case::scalar("count(//software[year='1996']/part//rom)", "5114"),
    Case::scalar("count(//software[contains(description,'Mario')])", "446"),
    Case::scalar("count(//software[@cloneof and not(info[@name='serial'])])", "33280"),
    Case::scalar("count(//rom[@size > 1000000]/ancestor::software)", "22308"),
    Case::scalar("count(//software/part[last()]/dataarea[1])", "123497"),
    Case::scalar("sum(//dataarea/rom[number(@size) < 4096]/@size)", "43242008"),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let file = data::mame(bench.dir())?;
    let brackets = memchr::memchr_iter(b'<', &fs::read(&file)?).count().to_string();
    let floor_program = install::built("bench-floor")?;
    let floor = || {
        let mut floor = Entrant::peer(&floor_program, answer::scalar);
        floor.command.arg(&file);
        floor
    };

    println!("\nThe floor maps the file, validates its UTF-8 and counts `<`, on one thread.");
    let rows = compare::table(
        bench,
        &file,
        CASES,
        &[
            ("treeski -j 1", &|case| case.ours(bench, &["-j", "1"], &file)),
            ("floor", &|_| (floor(), &brackets)),
        ],
    )?;

    compare::summarise_lead(&rows, &[AtLeast(5.0)], &[AtLeast(3.0)]);
    compare::summarise_lead_alone(&rows);
    let over_floor = geometric_mean(rows.iter().map(|row| quotient(&row.ours, &row.extras[1])));
    report::summary("Time ÷ the floor, geometric mean", over_floor, times, &[]);
    if let Some(path) = &bench.options.chart {
        let title = "Eight everyday queries on 105 MB of XML: mean time and peak memory";
        fs::write(path, chart::draw(title, bars(&rows))?)?;
    }
    summarise_memory(&rows, &file)
}

/// For each tool, the geometric mean of its times for the right answers, and its highest peak.
fn bars(rows: &[Row]) -> Vec<Bar> {
    let bar = |label: &str, outcome: &dyn Fn(&Row) -> Outcome| {
        let costs = || rows.iter().filter_map(|row| outcome(row).ok());
        let seconds = geometric_mean(costs().map(|cost| Some(cost.seconds)))?;
        let figure =
            report::outcome(&Ok(Cost { seconds, bytes: costs().map(|cost| cost.bytes).max()? }));
        Some(Bar {
            label: label.to_owned(),
            length: seconds,
            figure,
            is_ours: label.starts_with("treeski"),
        })
    };
    let ours = [bar("treeski", &|row| row.ours), bar("treeski, one thread", &|row| row.extras[0])];
    let peers = rows[0].peers.iter().enumerate();
    let peers = peers.map(|(index, (name, _))| bar(name, &|row| row.peers[index].1));
    ours.into_iter().chain(peers).flatten().collect()
}

/// Prints our highest peak against the size of the file.
pub(super) fn summarise_memory(rows: &[Row], file: &Path) -> Result<()> {
    let size = file.metadata()?.len() as f64;
    let peak = report::highest(rows.iter().map(|row| Some(row.ours.ok()?.bytes as f64 / size)));
    report::summary("Peak memory ÷ the file", peak, times, &[AtMost(1.6)]);
    Ok(())
}
