//! Running the command, and what is expected of any run.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Error, Result, anyhow, ensure};

/// A run that takes this many seconds hangs. `timeout` ends it with status 124.
const SECONDS: &str = "60";

/// The binary under test.
pub(crate) struct Treeski(PathBuf);

impl Treeski {
    pub(crate) fn new(binary: &Path) -> Result<Self> {
        let path = binary.canonicalize();
        Ok(Self(path.with_context(|| format!("finding {}", binary.display()))?))
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Result<Run> {
        let output = Command::new("timeout").arg(SECONDS).arg(&self.0).args(arguments).output();
        let quoted: Vec<_> = arguments.iter().map(|argument| quote(argument)).collect();
        Ok(Run { arguments: quoted.join(" "), output: output.context("starting `timeout`")? })
    }

    pub(crate) fn search(&self, options: &[&str], query: &str, file: &Path) -> Result<Run> {
        let file = file.to_str().context("the path is not UTF-8")?;
        self.run(&[options, &["--", query, file]].concat())
    }
}

/// A finished run. Its errors hold a command line that repeats it.
pub(crate) struct Run {
    arguments: String,
    output: Output,
}

impl Run {
    /// The standard output of a run that gave an answer, be it "no match".
    pub(crate) fn answer(&self) -> Result<&str> {
        ensure!(matches!(self.status(), Some(0 | 1)), self.expected("status 0 or 1"));
        str::from_utf8(&self.output.stdout).map_err(|_| self.expected("UTF-8"))
    }

    /// The sum of the counts that a run printed, one on each line.
    pub(crate) fn total(&self) -> Result<usize> {
        Ok(self.answer()?.lines().map(str::parse::<usize>).sum::<Result<_, _>>()?)
    }

    pub(crate) fn prints(&self, line: &str) -> Result<()> {
        let printed = self.answer()?.strip_suffix('\n');
        ensure!(printed == Some(line), self.expected(&format!("the line {line:?}")));
        Ok(())
    }

    /// Checks for status 2, a message, and no result.
    pub(crate) fn refuses(&self) -> Result<()> {
        let Output { stdout, stderr, .. } = &self.output;
        let refused = self.status() == Some(2) && stdout.is_empty() && !stderr.is_empty();
        ensure!(refused, self.expected("status 2 and only a message"));
        Ok(())
    }

    pub(crate) fn status(&self) -> Option<i32> {
        self.output.status.code()
    }

    /// The error for a run that did not give `what`.
    pub(crate) fn expected(&self, what: &str) -> Error {
        let Output { status, stdout, stderr } = &self.output;
        anyhow!(
            "treeski {}\n  expected {what}\n  got {status}, stdout {:?}, stderr {:?}",
            self.arguments,
            excerpt(stdout),
            excerpt(stderr),
        )
    }
}

fn excerpt(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).chars().take(400).collect()
}

/// Writes `argument` as a shell reads it.
fn quote(argument: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./=:".contains(c);
    if !argument.is_empty() && argument.chars().all(is_plain) {
        argument.to_owned()
    } else {
        format!("'{}'", argument.replace('\'', r"'\''"))
    }
}
