//! The search command.

use std::io::{self, IsTerminal, Write};

use anstream::AutoStream;
use clap::ColorChoice;
use treeski::{ErrorKind, Input, Output, Search, SearchOptions};

use crate::args::{Form, SearchArgs};
use crate::report::{self, Failure, Status};

pub(crate) fn run(args: SearchArgs) -> Result<Status, Failure> {
    crate::stop_after(args.query.timeout);
    let query = args.query.compile()?;
    let mut inputs = args.input.named(&args.query);
    if inputs.is_empty() {
        inputs.push(Input::Stdin);
    }
    let mut options = options(&args, inputs.len());
    options.columns = args.columns()?;
    let search = Search::new(&query, options);
    let mut out = io::stdout().lock();
    let (mut has_results, mut has_errors) = (false, false);
    for input in &inputs {
        match search.run(input, &mut out) {
            Ok(outcome) => {
                has_results |= outcome.results > 0;
                outcome
                    .notes
                    .iter()
                    .for_each(|note| report::message(&format_args!("{input}: note: {note}")));
            }
            Err(error) if error.kind() == ErrorKind::Write => return Err(error.into()),
            Err(error) => {
                has_errors = true;
                report::message(&error);
            }
        }
        if has_results && args.quiet {
            break;
        }
    }
    out.flush()?;
    Ok(match (has_errors, has_results) {
        (true, _) => Status::Error,
        (false, true) => Status::Found,
        (false, false) => Status::NotFound,
    })
}

fn options(args: &SearchArgs, inputs: usize) -> SearchOptions {
    let mut options = SearchOptions::default();
    options.output = match args.output {
        _ if args.quiet => Output::Quiet,
        _ if args.count => Output::Count,
        Form::Auto => Output::Auto,
        Form::Text => Output::Text,
        Form::Markup => Output::Markup,
        Form::Path => Output::Path,
        Form::Json => Output::Json,
        Form::Csv => Output::Csv,
        Form::Tree => Output::Tree,
        Form::Svg => Output::Svg,
    };
    options.raw_csv = args.raw_csv;
    options.max_count = args.max_count;
    options.file_names = inputs > 1;
    options.line_numbers = args.line_number;
    options.color = match args.color {
        ColorChoice::Auto => AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
        choice => choice == ColorChoice::Always,
    };
    options.escape_controls = io::stdout().is_terminal();
    options.threads = args.threads;
    options
}
