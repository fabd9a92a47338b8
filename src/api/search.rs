//! From an input to printed results, building only the nodes that they need.

use std::io::{self, Write};

use super::{Document, Error, ErrorKind, Input, Query, Result};
use crate::eval::{self, Answer, Evaluator, Item, Reads};
use crate::output::{Form, Lines, Printer, Sink, Style};
use crate::read;
use crate::tree::{Needs, Tree};

/// What is printed of the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// An element as it stands in the source, and anything else as its value.
    #[default]
    Auto,
    /// The string value.
    Text,
    /// XML that is well-formed on its own.
    Markup,
    /// A query that selects just that node.
    Path,
    /// Only the number of results.
    Count,
    /// Nothing.
    Quiet,
}

/// How a [`Search`] reads and prints.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// What is printed of the results.
    pub output: Output,
    /// The most results to take from each input.
    pub max_count: Option<usize>,
    /// Whether each result starts with the name of its input.
    pub file_names: bool,
    /// Whether each node starts with its line number.
    pub line_numbers: bool,
    /// Whether the output has ANSI colours.
    pub color: bool,
    /// Whether control characters in the data are escaped, as a terminal needs.
    pub escape_controls: bool,
    /// The most threads to use, or 0 for one on each core.
    pub threads: usize,
}

/// What a search found in one input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The number of results, up to the most that were asked for. A false Boolean is not one.
    pub results: usize,
    /// What a user should know about how the input was read.
    pub notes: Vec<String>,
}

/// Runs a query on one input after another and prints its results, as the command does.
///
/// ```
/// use treeski::{Input, Query, Search, SearchOptions};
///
/// let query = Query::new("//book[1]/@id")?;
/// let search = Search::new(&query, SearchOptions::default());
/// let mut printed = Vec::new();
/// search.run(&Input::File("samples/library.xml".into()), &mut printed)?;
/// assert_eq!(printed, b"b1\nb3\n");
/// # Ok::<(), treeski::Error>(())
/// ```
#[derive(Debug)]
pub struct Search<'q> {
    query: &'q Query,
    options: SearchOptions,
    reading: read::Options,
}

impl<'q> Search<'q> {
    /// Prepares a search.
    pub fn new(query: &'q Query, options: SearchOptions) -> Search<'q> {
        let plan = &query.plan;
        let needs = match options.output {
            Output::Count | Output::Quiet => eval::needs(plan, Reads::Nodes),
            Output::Auto if !plan.goal.gives_tuples() => eval::needs(plan, Reads::Nodes),
            Output::Auto | Output::Text => eval::needs(plan, Reads::Text),
            Output::Markup => Needs::everything(),
            Output::Path => {
                let mut needs = eval::needs(plan, Reads::Nodes);
                needs.every.itself = true;
                needs
            }
        };
        Search { query, reading: read::Options { needs, threads: options.threads }, options }
    }

    /// Searches one input. Nothing is printed unless the whole document is well-formed.
    pub fn run(&self, input: &Input, out: &mut dyn Write) -> Result<Outcome> {
        let document = Document::read_with(input, &self.reading)?;
        let (tree, start) = self.query.start(document.root())?;
        let answer = Evaluator::new(tree, &self.query.plan).answer(start).map_err(Error::failed)?;

        let options = &self.options;
        let name = input.to_string();
        let style = Style {
            file_name: options.file_names.then_some(&*name),
            line_numbers: options.line_numbers,
            color: options.color,
            escape_controls: options.escape_controls,
        };
        let mut sink = Sink::new(out, style);
        let most = options.max_count.unwrap_or(usize::MAX);
        let form = match options.output {
            Output::Auto => Some(Form::Auto),
            Output::Text => Some(Form::Text),
            Output::Markup => Some(Form::Markup),
            Output::Path => Some(Form::Path),
            Output::Count | Output::Quiet => None,
        };
        let results = match form {
            Some(form) => {
                print(answer, most, tree, &mut Lines::new(&document.tree, tree, form, &mut sink))?
            }
            None => {
                count(answer, if options.output == Output::Quiet { most.min(1) } else { most })?
            }
        };
        if options.output == Output::Count {
            sink.line(None, |sink| sink.data(results.to_string().as_bytes()))
                .map_err(write_error)?;
        }
        sink.flush().map_err(write_error)?;
        Ok(Outcome { results, notes: document.notes().to_vec() })
    }
}

fn count(answer: Answer<'_>, most: usize) -> Result<usize> {
    Ok(most.min(match answer {
        Answer::Nodes(nodes) => nodes.len(),
        Answer::Tuples(mut tuples) => tuples.count(most).map_err(Error::failed)?,
        Answer::Scalar(item) => usize::from(is_result(&item)),
        Answer::List(items) => items.iter().filter(|item| is_result(item)).count(),
    }))
}

/// Prints up to `most` results, and returns how many there were.
fn print<'a>(
    answer: Answer<'a>,
    most: usize,
    tree: &'a Tree,
    printer: &mut dyn Printer,
) -> Result<usize> {
    let mut printed = 0;
    let items = match answer {
        Answer::Nodes(nodes) => {
            nodes.iter().take(most).try_for_each(|node| printer.node(node)).map_err(write_error)?;
            return Ok(nodes.len().min(most));
        }
        Answer::Tuples(mut tuples) => {
            while printed < most
                && let Some(tuple) = tuples.next().map_err(Error::failed)?
            {
                printer.tuple(tuple).map_err(write_error)?;
                printed += 1;
            }
            return Ok(printed);
        }
        Answer::Scalar(item) => vec![item],
        Answer::List(items) => items,
    };
    for item in items.into_iter().take(most) {
        printed += usize::from(is_result(&item));
        printer.scalar(&item.text(tree)).map_err(write_error)?;
    }
    Ok(printed)
}

fn is_result(item: &Item<'_>) -> bool {
    *item != Item::Boolean(false)
}

fn write_error(error: io::Error) -> Error {
    Error::io(ErrorKind::Write, "cannot write the results", error)
}
