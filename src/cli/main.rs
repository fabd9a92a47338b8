//! The `treeski` command. It uses nothing but the library's public API.

mod args;
mod files;
mod inspect;
mod manual;
mod progress;
mod reason;
mod report;
mod restrictions;
mod rewrite;
mod search;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use treeski::Query;

use args::{Cli, Command};
use report::{Failure, Status};

fn main() -> ExitCode {
    let cli = Cli::parse();
    let result = match cli.command.unwrap_or(Command::Search(cli.search)) {
        Command::Search(args) => search::run(args),
        Command::Explain(args) => inspect::explain(args),
        Command::Translate(args) => inspect::translate(args),
        Command::Rewrite(args) => rewrite::run(args),
        Command::Sat(args) => reason::sat(args),
        Command::Subset(args) => reason::compare(args, Query::subset),
        Command::Equiv(args) => reason::compare(args, Query::equiv),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man(),
    };
    ExitCode::from(result.unwrap_or_else(Failure::report) as u8)
}

/// Ends the process when the time is up, whatever it is doing or waiting for.
fn stop_after(timeout: Option<Duration>) {
    let Some(timeout) = timeout else { return };
    std::thread::spawn(move || {
        std::thread::sleep(timeout);
        report::message(&format_args!(
            "stopped after {} s; raise the limit with --timeout",
            timeout.as_secs_f64()
        ));
        std::process::exit(Status::Unknown as i32);
    });
}
