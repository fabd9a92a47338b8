//! Deciding equivalence, beside MONA, and its growth with the size of the queries.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::install;
use crate::race::{Bench, Entrant, Fault};
use crate::report::{self, Table, Target};

/// The seconds that either tool has for one problem. One without an answer counts as that long.
const LIMIT: f64 = 5.0;

/// What a family of problems is called, its language, its answer, and its two queries of a size.
type Family = (&'static str, &'static str, &'static str, fn(usize) -> [String; 2]);

const SIZES: [usize; 5] = [2, 4, 8, 16, 32];

const FAMILIES: &[Family] = &[
    ("`(a^n)+ & (a^3)+` and `(a^3n)+`", "algebra", "yes", |n| {
        [format!("(a^{n})+ & (a^3)+"), format!("(a^{})+", 3 * n)]
    }),
    ("`(a^n)+ & (a^3)+` and `(a^6n)+`", "algebra", "no", |n| {
        [format!("(a^{n})+ & (a^3)+"), format!("(a^{})+", 6 * n)]
    }),
    ("n steps down and n back, and a filter of n steps", "xpath", "yes", |n| {
        let down = vec!["a"; n].join("/");
        [format!("{down}{}", "/..".repeat(n)), format!(".[{down}]")]
    }),
    ("n filters on a step, and on its child's parent", "xpath", "yes", |n| {
        let each = |path: &str| (0..n).map(|i| format!("[{path}e{i}]")).collect::<String>();
        [format!("//a{}/b", each("")), format!("//a/b{}", each("../"))]
    }),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let folder = &bench.options.equivalence;
    if folder.is_dir() {
        suite(bench, folder)?;
    } else {
        println!("\nThe problems are not in {}; see `--equivalence`.", folder.display());
    }
    growth(bench)
}

fn suite(bench: &Bench, folder: &Path) -> Result<()> {
    let (cases, programs) =
        (lines(&folder.join("cases.jsonl"))?, lines(&folder.join("mona.jsonl"))?);
    let has_mona = bench.wants("mona");
    if has_mona {
        install::apt(&["mona"])?;
    }
    let file = bench.dir().join("problem.mona");
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for (case, program) in cases.iter().zip(&programs) {
        let entrant = equiv(bench, "algebra", [field(case, "left")?, field(case, "right")?]);
        let run = bench.attempt(&entrant, LIMIT)?.ok();
        let mut verdicts = vec![case["equivalent"].as_bool().map(|is_so| word(is_so).to_owned())];
        if has_mona {
            fs::write(&file, field(program, "program")?)?;
            let mut mona =
                Entrant::peer("mona", |text| Ok(word(text.contains("Formula is valid")).into()));
            mona.command.arg("-q").arg(&file);
            let run = bench.attempt(&mona, LIMIT)?.ok();
            theirs.push(run.as_ref().map(|(_, cost)| cost.seconds));
            verdicts.push(run.map(|(answer, _)| answer));
        }
        let right =
            run.filter(|(answer, _)| verdicts.iter().flatten().all(|other| other == answer));
        if right.is_none() {
            bench.blame(&format!("{}: no answer, or not MONA's", case["id"]));
        }
        ours.push(right.map(|(_, cost)| cost.seconds));
    }

    println!("\nOne run of each of {} problems. No answer counts as {LIMIT} s.", cases.len());
    let table = Table::start(["Tool", "Answered", "Median", "Slowest", "Total"]);
    let [our_median, our_total] = row(&table, "treeski", &ours);
    if has_mona {
        let [median, total] = row(&table, "MONA", &theirs);
        println!();
        report::summary(
            "Our total ÷ MONA's",
            Some(our_total / total),
            report::times,
            &[Target::AtMost(0.1)],
        );
        report::summary(
            "Our median ÷ MONA's",
            Some(our_median / median),
            report::times,
            &[Target::AtMost(1.0)],
        );
    }
    Ok(())
}

/// Prints a tool's row, and returns its median and total.
fn row(table: &Table, tool: &str, runs: &[Option<f64>]) -> [f64; 2] {
    let mut times: Vec<f64> = runs.iter().map(|run| run.unwrap_or(LIMIT)).collect();
    times.sort_by(f64::total_cmp);
    let figures = [times[times.len() / 2], times[times.len() - 1], times.iter().sum()];
    let answered = runs.iter().flatten().count().to_string();
    table.row([tool.to_owned(), answered].into_iter().chain(figures.map(report::time)));
    [figures[0], figures[2]]
}

fn growth(bench: &Bench) -> Result<()> {
    let sizes = SIZES.map(|size| format!("n = {size}"));
    let table =
        Table::start(["Queries", "Equivalent"].into_iter().chain(sizes.iter().map(String::as_str)));
    for &(name, language, answer, queries) in FAMILIES {
        let mut cells = vec![name.to_owned(), answer.to_owned()];
        for [left, right] in SIZES.map(queries) {
            // The problem is hard enough that running out of time is a result, and no fault.
            let entrant = equiv(bench, language, [&left, &right]);
            cells.push(match bench.attempt(&entrant, LIMIT)? {
                Err(Fault::TooSlow) => format!("over {LIMIT} s"),
                _ => report::outcome(&bench.race(&[(entrant, answer)])?[0]),
            });
        }
        table.row(cells);
    }
    Ok(())
}

fn equiv(bench: &Bench, language: &str, queries: [&str; 2]) -> Entrant {
    let mut entrant = bench.treeski(|text| Ok(text.split(':').next().unwrap_or_default().into()));
    entrant.command.args(["equiv", "-L", language, "--"]).args(queries);
    entrant
}

fn word(is_equivalent: bool) -> &'static str {
    if is_equivalent { "yes" } else { "no" }
}

fn lines(file: &Path) -> Result<Vec<Value>> {
    let text = fs::read_to_string(file).with_context(|| format!("reading {}", file.display()))?;
    Ok(text.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
}

fn field<'a>(line: &'a Value, name: &str) -> Result<&'a str> {
    line[name].as_str().with_context(|| format!("{} has no {name}", line["id"]))
}
