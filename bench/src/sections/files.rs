//! Input that is not one plain file: a folder, archives, and a dump that is read by records.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::answer::{self, Form};
use crate::peers::Peer;
use crate::race::{Bench, Entrant, Outcome};
use crate::report::Target::{AtLeast, AtMost};
use crate::report::{self, Table, quotient, times};
use crate::{data, install};

const ROMS: (&str, &str) = ("//rom", "227906");

/// Queries that stay within one `software`, and how many nodes they select in all lists.
const CASES: [(&str, &str); 3] = [
    ROMS,
    ("//software[year='1996']/part//rom", "5114"),
    ("//software[contains(description,'Mario')]", "446"),
];

const PAGE_CASES: [(&str, &str); 2] =
    [("//*[local-name() = 'p']", "115769"), ("//*[@type = 'guide'][@xref]", "16050")];

/// The lists of MAME as 686 files of uneven size, and GNOME's help as many small ones.
pub(super) fn many(bench: &Bench) -> Result<()> {
    let lists = data::mame_lists(bench.dir())?;
    let folder = lists.first().and_then(|file| file.parent()).context("there are no lists")?;
    search_folder(bench, folder, "-g*.xml", &lists, &CASES)?;
    let (folder, pages) = data::help_pages(bench.dir())?;
    search_folder(bench, &folder, "-g*.page", &pages, &PAGE_CASES)
}

/// We get the folder and a glob, and each peer gets all files in one call.
fn search_folder(
    bench: &Bench,
    folder: &Path,
    glob: &str,
    files: &[PathBuf],
    cases: &[(&str, &str)],
) -> Result<()> {
    let mut peers = Peer::chosen(bench)?;
    // Saxon takes one source file, and would pay for its start with each.
    peers.retain(|(_, peer)| !matches!(peer, Peer::Saxon));

    println!("\nTime and peak memory on {} files.", files.len());
    let mut rows = Vec::new();
    let table = start(&["Query", "treeski", "treeski -j 1"], peers.iter().map(|(name, _)| *name));
    for &(path, total) in cases {
        let query = format!("count({path})");
        let ours = |options: &[&str]| bench.search(options, &query, folder, sum);
        let mut entrants = vec![(ours(&[glob]), total), (ours(&[glob, "-j1"]), total)];
        for (_, peer) in &peers {
            let mut entrant = peer.search(Form::Scalar, &query, &files[0]);
            entrant.command.args(&files[1..]);
            entrant.read = sum;
            entrants.push((entrant, total));
        }
        rows.push(row(&table, format!("`{query}`"), &bench.race(&entrants)?, 2));
    }
    println!();
    report::summary("Lowest lead", report::lowest(rows), times, &[AtLeast(2.0)]);
    Ok(())
}

/// mame in each kind of archive, beside a pipe from the usual tool into xmllint.
pub(super) fn archives(bench: &Bench) -> Result<()> {
    install::apt(&["gzip", "bzip2", "xz-utils", "zstd", "libxml2-utils"])?;
    let (plain, (path, total)) = (data::mame(bench.dir())?, ROMS);
    println!("\nTime and peak memory of counting `{path}` in mame.xml, compressed.");
    let table = start(&["Archive", "treeski", "treeski --record"], ["Unpacked into xmllint"]);
    for (tool, extension) in [("gzip", "gz"), ("zstd", "zst"), ("xz", "xz"), ("bzip2", "bz2")] {
        let file = install::once(plain.with_added_extension(extension), |output| {
            let mut pack = Command::new(tool);
            pack.args(["-3", "-c"]).arg(&plain).stdout(File::create(output)?);
            anyhow::ensure!(pack.status()?.success(), "{tool} failed");
            Ok(())
        })?;
        let ours = |options| (bench.search(options, path, &file, answer::scalar), total);
        let mut peer = Entrant::peer("sh", answer::scalar);
        let script =
            format!(r#"{tool} -dc "$0" | xmllint --huge --xpath 'string(count({path}))' -"#);
        peer.command.args(["-c", &script]).arg(&file);
        let entrants = [ours(&["-c"]), ours(&["-c", "--record=software"]), (peer, total)];
        row(&table, tool.to_owned(), &bench.race(&entrants)?, 2);
    }
    println!();
    Ok(())
}

/// mame record by record, beside reading it whole.
pub(super) fn records(bench: &Bench) -> Result<()> {
    let file = data::mame(bench.dir())?;
    let tenfold = data::mame_tenfold(bench.dir())?;
    println!("\nTime and peak memory of `-c` on mame.xml, whole and with `--record software`.");
    let table = Table::start([
        "Query",
        "Whole",
        "Records",
        "From a pipe",
        "Ten times the data",
        "Records ÷ whole",
    ]);
    let mut peaks = Vec::new();
    for (query, total) in CASES {
        let by_records =
            |file| bench.search(&["-c", "--record=software"], query, file, answer::scalar);
        let mut piped = Entrant::peer("sh", answer::scalar);
        let direct = by_records(Path::new("-")).command;
        piped.command.args(["-c", r#"cat "$0" | "$@""#]).arg(&file);
        piped.command.arg(direct.get_program()).args(direct.get_args());
        let outcomes = bench.race(&[
            (bench.search(&["-c"], query, &file, answer::scalar), total),
            (by_records(&file), total),
            (piped, total),
            (by_records(&tenfold), &format!("{total}0")),
        ])?;
        let ratio = report::ratio(quotient(&outcomes[1], &outcomes[0]));
        let cells = outcomes.iter().map(report::outcome);
        table.row([format!("`{query}`")].into_iter().chain(cells).chain([ratio]));
        peaks.extend(outcomes[1..].iter().map(|outcome| Some(outcome.ok()?.bytes as f64 / 1e6)));
    }
    println!();
    let megabytes = |peak| format!("{peak:.0} MB");
    report::summary("Highest peak by records", report::highest(peaks), megabytes, &[AtMost(64.0)]);
    Ok(())
}

fn start<'a>(ours: &[&'a str], peers: impl IntoIterator<Item = &'a str>) -> Table {
    Table::start(ours.iter().copied().chain(peers).chain(["Fastest peer ÷ treeski"]))
}

/// Prints outcomes, of which the first `ours` are our own, and gives the lead of the very first.
fn row(table: &Table, title: String, outcomes: &[Outcome], ours: usize) -> Option<f64> {
    let leads = outcomes[ours..].iter().filter_map(|peer| quotient(peer, &outcomes[0]));
    let lead = leads.reduce(f64::min);
    let cells = outcomes.iter().map(report::outcome);
    table.row([title].into_iter().chain(cells).chain([report::ratio(lead)]));
    lead
}

/// The sum of a count for each file, which may follow the file's name and a colon.
fn sum(output: &str) -> Result<String> {
    let count = |line: &str| line.rsplit(':').next().unwrap_or(line).trim().parse::<u64>();
    let lines = output.lines().filter(|line| !line.is_empty());
    Ok(lines.map(count).sum::<Result<u64, _>>()?.to_string())
}
