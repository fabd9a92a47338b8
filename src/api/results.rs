//! Evaluates a query on one document, and prints its results.

use std::io::{self, Write};

use super::{Document, Error, ErrorKind, Query, Result, SearchOptions};
use crate::eval::{self, Answer, Evaluator, Item, Reads};
use crate::output::{Form, Lines, Printer, Sink, Style};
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

/// The printing half of a search. It keeps nothing between documents, so threads can share it.
#[derive(Debug)]
pub(super) struct Results<'q> {
    query: &'q Query,
    options: SearchOptions,
}

/// The output of a whole run, with what comes once before and after the results of its documents.
pub(super) struct Frame<W> {
    out: W,
}

impl<'q> Results<'q> {
    pub(super) fn new(query: &'q Query, options: &SearchOptions) -> Results<'q> {
        Results { query, options: options.clone() }
    }

    /// The nodes that evaluating and printing can reach.
    pub(super) fn needs(&self) -> Needs {
        let (query, options) = (self.query, &self.options);
        let plan = &query.plan;
        match options.output {
            Output::Count | Output::Quiet => eval::needs(plan, Reads::Nodes),
            Output::Auto if !plan.goal.gives_tuples() => eval::needs(plan, Reads::Nodes),
            Output::Auto | Output::Text => eval::needs(plan, Reads::Text),
            Output::Markup => Needs::everything(),
            Output::Path => {
                let mut needs = eval::needs(plan, Reads::Nodes);
                needs.every.itself = true;
                needs
            }
        }
    }

    /// Starts a run. All that is printed must then be written, in order, to the frame.
    pub(super) fn begin<W: Write>(&self, out: W) -> Result<Frame<W>> {
        Ok(Frame { out })
    }

    /// Prints up to `most` results of a document of the input `name`, and returns their number.
    pub(super) fn print(
        &self,
        document: &Document,
        name: &str,
        most: usize,
        out: &mut dyn Write,
    ) -> Result<usize> {
        let (tree, start) = self.query.start(document.root())?;
        let answer = Evaluator::new(tree, &self.query.plan).answer(start).map_err(Error::failed)?;
        let form = match self.options.output {
            Output::Auto => Form::Auto,
            Output::Text => Form::Text,
            Output::Markup => Form::Markup,
            Output::Path => Form::Path,
            Output::Count => return count(answer, most),
            Output::Quiet => return count(answer, most.min(1)),
        };
        let mut sink = Sink::new(out, self.style(name));
        let results =
            print(answer, most, tree, &mut Lines::new(&document.tree, tree, form, &mut sink))?;
        sink.flush().map_err(write_error)?;
        Ok(results)
    }

    /// Prints the number of results of a whole input.
    pub(super) fn print_count(&self, name: &str, count: usize, out: &mut dyn Write) -> Result<()> {
        let mut sink = Sink::new(out, self.style(name));
        sink.line(None, |sink| sink.data(count.to_string().as_bytes()))
            .and_then(|()| sink.flush())
            .map_err(write_error)
    }

    fn style<'a>(&self, name: &'a str) -> Style<'a> {
        let options = &self.options;
        Style {
            file_name: options.file_names.then_some(name),
            line_numbers: options.line_numbers,
            color: options.color,
            escape_controls: options.escape_controls,
        }
    }
}

impl<W: Write> Frame<W> {
    /// Ends the run.
    pub(super) fn end(mut self) -> Result<()> {
        self.out.flush().map_err(write_error)
    }
}

impl<W: Write> Write for Frame<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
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

pub(super) fn write_error(error: io::Error) -> Error {
    Error::io(ErrorKind::Write, "cannot write the results", error)
}
