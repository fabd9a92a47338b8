//! The Python package beside lxml, and the Spark source beside Spark's own for XML.

use std::path::PathBuf;
use std::process::Command;
use std::thread;

use anyhow::{Context, Result};

use super::everyday;
use crate::race::{self, Bench, Cost, Entrant, Fault, Outcome};
use crate::report::Target::{AtLeast, AtMost};
use crate::report::{self, Table, quotient, times};
use crate::{data, install};

/// The number of mame's records.
const RECORDS: usize = 133_294;

pub(super) fn lxml(bench: &Bench) -> Result<()> {
    let (python, file) = (install::python(bench, &["lxml"])?, data::mame(bench.dir())?);
    println!(
        "\nA Python process loads mame.xml and runs one query: its time and peak memory, and the \
         time of the query alone."
    );
    let table = Table::start([
        "Query",
        "treeski",
        "lxml",
        "lxml ÷ treeski",
        "Query in treeski",
        "In lxml",
        "lxml ÷ treeski",
    ]);
    let (mut leads, mut query_leads, mut memory) = (Vec::new(), Vec::new(), Vec::new());
    for case in everyday::CASES {
        let measure = |library| {
            let mut entrant = Entrant::peer(&python, |output| Ok(output.to_owned()));
            entrant.command.arg(script("query.py")).arg(library).arg(&file).arg(case.query);
            process_and_query(bench, &entrant, case.answer)
        };
        let ([ours, our_query], [theirs, their_query]) = (measure("treeski")?, measure("lxml")?);
        if let Err(fault) = ours {
            bench.blame(&format!("`{}` from Python: {fault}", case.query));
        }
        let (lead, query_lead) = (quotient(&theirs, &ours), quotient(&their_query, &our_query));
        let time = |it: Outcome| it.map_or_else(|it| it.to_string(), |it| report::time(it.seconds));
        table.row([
            format!("`{}`", case.query),
            report::outcome(&ours),
            report::outcome(&theirs),
            report::ratio(lead),
            time(our_query),
            time(their_query),
            report::ratio(query_lead),
        ]);
        leads.push(lead);
        query_leads.push(query_lead);
        memory.push(ours.ok().zip(theirs.ok()).map(|(a, b)| a.bytes as f64 / b.bytes as f64));
    }
    println!();
    report::summary("Lowest lead, with loading", report::lowest(leads), times, &[AtLeast(5.0)]);
    report::summary("Lowest lead of a query", report::lowest(query_leads), times, &[AtLeast(1.0)]);
    report::summary("Peak memory ÷ lxml's", report::highest(memory), times, &[AtMost(1.0 / 3.0)]);
    Ok(())
}

/// The cost of the whole process, and that of its query.
fn process_and_query(bench: &Bench, entrant: &Entrant, right: &str) -> Result<[Outcome; 2]> {
    let (mut processes, mut queries) = (Vec::new(), Vec::new());
    for _ in 0..bench.options.runs.get() {
        let (output, cost) = match bench.attempt(entrant, bench.options.limit)? {
            Ok(run) => run,
            Err(fault) => return Ok([Err(fault); 2]),
        };
        let Some((_, seconds)) = output.split_once(' ').filter(|&(answer, _)| answer == right)
        else {
            return Ok([Err(Fault::Wrong); 2]);
        };
        processes.push(cost);
        queries.push(Cost { seconds: seconds.trim().parse()?, ..cost });
    }
    Ok([processes, queries].map(|costs| Ok(race::summarise(costs))))
}

pub(super) fn spark(bench: &Bench) -> Result<()> {
    install::apt(&["default-jre-headless"])?;
    let python = install::python(bench, &["pyspark[sql]"])?;
    let (file, tenfold) = (data::mame(bench.dir())?, data::mame_tenfold(bench.dir())?);
    let lists = data::mame_lists(bench.dir())?[0].with_file_name("*.xml");
    let inputs = [
        ("mame.xml", &file, RECORDS),
        ("Its 686 lists", &lists, RECORDS),
        ("Ten times mame.xml", &tenfold, 10 * RECORDS),
    ];
    let jobs = inputs.iter().flat_map(|&(_, path, _)| [("treeski", path), ("xml", path)]);
    let jobs = jobs.chain([("cut", &tenfold)]);
    let output = install::output(
        Command::new(python)
            .arg(script("spark.py"))
            .arg(bench.options.runs.to_string())
            .args(jobs.map(|(source, path)| format!("{source}={}", path.display()))),
    )?;
    let parse = |line| {
        let (seconds, answer) = str::split_once(line, ' ').context("a job has no answer")?;
        Ok((seconds.parse::<f64>()?, answer))
    };
    let results = output.lines().map(parse).collect::<Result<Vec<_>>>()?;

    println!("\nFour columns of each record, from `load` to a checksum, in a warm local session.");
    let table = Table::start(["Input", "treeski", "Spark's XML source", "Spark's ÷ treeski"]);
    let mut leads = Vec::new();
    for ((name, _, records), &[(ours, our_answer), (theirs, answer)]) in
        inputs.iter().zip(results.as_chunks().0)
    {
        if our_answer != answer || !answer.starts_with(&format!("{records} ")) {
            bench
                .blame(&format!("{name} on Spark: {our_answer}, and {answer} from its own source"));
        }
        let lead = (our_answer == answer).then_some(theirs / ours);
        table.row([
            name.to_string(),
            report::time(ours),
            report::time(theirs),
            report::ratio(lead),
        ]);
        leads.push((name, lead));
    }
    println!();
    for (name, lead) in leads {
        report::summary(&format!("{name}, our lead"), lead, times, &[AtLeast(2.0)]);
    }

    let &[(job, _), _, (cut, _)] = results.last_chunk().context("a job is missing")?;
    let megabytes = tenfold.metadata()?.len() as f64 / 1e6;
    let cores = thread::available_parallelism()?.get() as f64;
    let rate = |rate| format!("{rate:.0} MB/s");
    report::summary("The driver's pass over the largest file", Some(megabytes / cut), rate, &[]);
    report::summary(
        "The rest of that job, on each core",
        Some(megabytes / (job - cut) / cores),
        rate,
        &[],
    );
    Ok(())
}

fn script(name: &str) -> PathBuf {
    crate::checkout().join("bench/python").join(name)
}
