//! Running commands in turn, checking their answers, and timing the right ones.

use std::cell::Cell;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{fmt, fs};

use anyhow::{Context, Result, bail, ensure};

use crate::{Options, answer, install, report};

/// Our time limit. Only a hang or a quadratic plan reaches it.
const OUR_SECONDS: f64 = 30.0;

/// A command that should give a known answer.
pub(crate) struct Entrant {
    pub(crate) command: Command,
    /// Turns its output into the form in which answers are compared.
    pub(crate) read: answer::Reader,
    /// The exit status by which it says "no result", where that is not 0.
    pub(crate) empty_status: Option<i32>,
    is_ours: bool,
}

impl Entrant {
    pub(crate) fn peer(program: impl AsRef<OsStr>, read: answer::Reader) -> Self {
        Self { command: Command::new(program), read, empty_status: None, is_ours: false }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    /// Peak resident memory.
    pub(crate) bytes: u64,
}

/// Why an entrant has no time.
#[derive(Clone, Copy)]
pub(crate) enum Fault {
    Wrong,
    Failed,
    TooSlow,
    TooLarge,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Wrong => "wrong",
            Self::Failed => "error",
            Self::TooSlow => "time limit",
            Self::TooLarge => "memory limit",
        })
    }
}

/// The median time and the highest peak of an entrant's runs, or its first fault.
pub(crate) type Outcome = Result<Cost, Fault>;

/// One run: its answer and cost, or its fault and the particulars.
type Run = Result<(String, Cost), (Fault, String)>;

/// What every section works with.
pub(crate) struct Bench {
    pub(crate) options: Options,
    treeski: PathBuf,
    faults: Cell<usize>,
}

impl Bench {
    pub(crate) fn new(mut options: Options) -> Result<Self> {
        fs::create_dir_all(&options.dir)?;
        options.dir = options.dir.canonicalize()?;
        let treeski = options.treeski.clone().map_or_else(install::treeski, Ok)?;
        Ok(Self { options, treeski, faults: Cell::new(0) })
    }

    /// Where peers and data are kept.
    pub(crate) fn dir(&self) -> &Path {
        &self.options.dir
    }

    /// Whether the peer of this name is to be timed.
    pub(crate) fn wants(&self, peer: &str) -> bool {
        self.options.peers.as_ref().is_none_or(|names| names.iter().any(|name| name == peer))
    }

    /// How many of our answers have been wrong or missing.
    pub(crate) fn faults(&self) -> usize {
        self.faults.get()
    }

    /// Our command, with no arguments yet.
    pub(crate) fn treeski(&self, read: answer::Reader) -> Entrant {
        Entrant { empty_status: Some(1), is_ours: true, ..Entrant::peer(&self.treeski, read) }
    }

    /// Our search command.
    pub(crate) fn search(
        &self,
        options: &[&str],
        query: &str,
        file: &Path,
        read: answer::Reader,
    ) -> Entrant {
        let mut entrant = self.treeski(read);
        entrant.command.args(options).args(["--", query]).arg(file);
        entrant
    }

    /// Runs the entrants in turn, round after round, and checks each run against the entrant's
    /// right answer. An entrant leaves the race at its first fault.
    pub(crate) fn race(&self, entrants: &[(Entrant, &str)]) -> Result<Vec<Outcome>> {
        self.race_for(self.options.runs.get(), entrants)
    }

    pub(crate) fn race_for(
        &self,
        rounds: usize,
        entrants: &[(Entrant, &str)],
    ) -> Result<Vec<Outcome>> {
        let mut records: Vec<Result<Vec<Cost>, Fault>> = vec![Ok(Vec::new()); entrants.len()];
        for _ in 0..rounds {
            for ((entrant, expected), record) in entrants.iter().zip(&mut records) {
                let Ok(costs) = record else { continue };
                match self.check(entrant, expected)? {
                    Ok(cost) => costs.push(cost),
                    Err(fault) => *record = Err(fault),
                }
            }
        }
        Ok(records.into_iter().map(|record| record.map(summarise)).collect())
    }

    /// The answer of a peer that is trusted to be right. It gets as much time as we do.
    pub(crate) fn consult(&self, entrant: &Entrant) -> Result<String> {
        match self.run(entrant, OUR_SECONDS)? {
            Ok((answer, _)) => Ok(answer),
            Err((fault, detail)) => bail!("{:?}: {fault}: {detail}", entrant.command),
        }
    }

    /// One run's answer and cost, where the right answer may not be known.
    pub(crate) fn attempt(
        &self,
        entrant: &Entrant,
        limit: f64,
    ) -> Result<Result<(String, Cost), Fault>> {
        Ok(self.run(entrant, limit)?.map_err(|(fault, _)| fault))
    }

    /// Notes that one of our answers was wrong or missing.
    pub(crate) fn blame(&self, detail: &str) {
        eprintln!("{detail}");
        self.faults.update(|faults| faults + 1);
    }

    fn check(&self, entrant: &Entrant, expected: &str) -> Result<Outcome> {
        let limit = if entrant.is_ours { OUR_SECONDS } else { self.options.limit };
        let (fault, detail) = match self.run(entrant, limit)? {
            Ok((answer, cost)) if answer == expected => return Ok(Ok(cost)),
            Ok((answer, _)) => (Fault::Wrong, format!("{answer:.200} instead of {expected}")),
            Err(failure) => failure,
        };
        eprintln!("{:.300}: {fault}: {detail}", format!("{:?}", entrant.command));
        self.faults.update(|faults| faults + usize::from(entrant.is_ours));
        Ok(Err(fault))
    }

    fn run(&self, entrant: &Entrant, limit: f64) -> Result<Run> {
        let output = self.dir().join(format!("output-{}", process::id()));
        let launch = Command::new(install::built("bench-launch")?)
            .arg(limit.to_string())
            .arg(&output)
            .arg(entrant.command.get_program())
            .args(entrant.command.get_args())
            .output()
            .context("starting bench-launch")?;
        let message = String::from_utf8_lossy(&launch.stderr);
        ensure!(launch.status.success(), "{message}");
        let printed = fs::read(&output)?;
        fs::remove_file(&output)?;

        let measures = String::from_utf8(launch.stdout)?;
        let (status, cost) = match measures.split_whitespace().collect::<Vec<_>>()[..] {
            ["slow"] => return Ok(Err((Fault::TooSlow, report::time(limit)))),
            ["large"] => return Ok(Err((Fault::TooLarge, "stopped".to_owned()))),
            [status, seconds, bytes] => {
                (status.parse()?, Cost { seconds: seconds.parse()?, bytes: bytes.parse()? })
            }
            _ => bail!("bench-launch printed {measures:?}"),
        };
        if status != 0 && Some(status) != entrant.empty_status {
            return Ok(Err((Fault::Failed, format!("status {status}: {:.300}", message.trim()))));
        }
        let answer =
            String::from_utf8(printed).map_err(Into::into).and_then(|text| (entrant.read)(&text));
        Ok(answer.map(|answer| (answer, cost)).map_err(|error| (Fault::Wrong, error.to_string())))
    }
}

pub(crate) fn summarise(mut costs: Vec<Cost>) -> Cost {
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let (low, high) = (costs[(costs.len() - 1) / 2], costs[costs.len() / 2]);
    let bytes = costs.iter().map(|cost| cost.bytes).fold(0, u64::max);
    Cost { seconds: low.seconds.midpoint(high.seconds), bytes }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_median_time_and_the_highest_peak() {
        let summary = |runs: &[(f64, u64)]| {
            let cost =
                summarise(runs.iter().map(|&(seconds, bytes)| Cost { seconds, bytes }).collect());
            (cost.seconds, cost.bytes)
        };
        assert_eq!(summary(&[(9.0, 1), (1.0, 7), (2.0, 3)]), (2.0, 7));
        assert_eq!(summary(&[(9.0, 1), (1.0, 1), (2.0, 1), (4.0, 1)]), (3.0, 1));
    }
}
