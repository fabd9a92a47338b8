//! From an input to printed results, building only the nodes that they need.

use std::io::Write;

use super::results::Results;
use super::{Column, Document, Input, Output, Query, Result};
use crate::read;

/// How a [`Search`] reads and prints.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// What is printed of the results.
    pub output: Output,
    /// The columns of a table to print, with a row for each node that the query selects.
    pub columns: Vec<Column>,
    /// Whether CSV leaves a cell as it is even if a spreadsheet would run it as a formula.
    pub raw_csv: bool,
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
    results: Results<'q>,
    options: SearchOptions,
    reading: read::Options,
}

impl<'q> Search<'q> {
    /// Prepares a search.
    pub fn new(query: &'q Query, options: SearchOptions) -> Search<'q> {
        let results = Results::new(query, &options);
        let needs = results.needs();
        Search {
            results,
            reading: read::Options { needs, threads: options.threads, encoding: None },
            options,
        }
    }

    /// Searches one input. Nothing is printed unless the whole document is well-formed.
    pub fn run(&self, input: &Input, out: &mut dyn Write) -> Result<Outcome> {
        let document = Document::read_with(input, &self.reading)?;
        let name = input.to_string();
        let most = self.options.max_count.unwrap_or(usize::MAX);
        let mut frame = self.results.begin(out)?;
        let results = self.results.print(&document, &name, most, &mut frame)?;
        if self.options.output == Output::Count {
            self.results.print_count(&name, results, &mut frame)?;
        }
        frame.end()?;
        Ok(Outcome { results, notes: document.notes().to_vec() })
    }
}
