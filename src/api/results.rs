//! Evaluates a query on one document, and prints its results.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use super::captures::Match;
use super::hints::Hints;
use super::{Column, Document, Error, ErrorKind, Node, Query, Result, Row, SearchOptions};
use crate::eval::{self, Answer, Evaluator, Item, LabelCache, Reads};
use crate::output::{
    self, Collector, Csv, Drawing, Form, Json, Lines, Medium, Printer, Sink, Speller, Style,
};
use crate::tree::{Needs, NodeId, NodeSet, Tree};

/// What is printed of the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// An element as it stands in the source, and anything else as its value.
    #[default]
    Auto,
    /// The string value.
    Text,
    /// The document's own notation, complete on its own: for XML, well-formed.
    Markup,
    /// A query that selects just that node.
    Path,
    /// JSON Lines.
    Json,
    /// Comma-separated values with a header.
    Csv,
    /// A drawing in text of each document that has results, with those marked.
    Tree,
    /// The drawings as one SVG image.
    Svg,
    /// Only the number of results.
    Count,
    /// Nothing.
    Quiet,
}

/// The printing half of a search. Threads share it, and may take documents in any order.
#[derive(Debug)]
pub(super) struct Results<'q> {
    query: &'q Query,
    options: SearchOptions,
    /// The names of the table's columns, or of the places in a tuple.
    fields: Vec<String>,
    /// Whether the results are the matches of a pattern, with their named nodes.
    has_matches: bool,
    hints: Option<Hints>,
    /// The caches that no thread is using.
    caches: Mutex<Vec<LabelCache>>,
}

/// The output of a whole run, with what comes once before and after the results of its documents.
pub(super) struct Frame<W> {
    out: W,
    /// The pictures of an SVG image, whose size must be written before them.
    pictures: Option<Vec<u8>>,
}

/// The cache that the evaluation of a document may use, and the most threads.
type Means<'a> = (&'a LabelCache, usize);

impl<'q> Results<'q> {
    pub(super) fn new(query: &'q Query, options: &SearchOptions) -> Results<'q> {
        let has_matches = match options.output {
            _ if options.tuples => true,
            Output::Count | Output::Quiet => false,
            Output::Tree | Output::Svg => !query.names().is_empty() && query.options.view.is_none(),
            _ => options.columns.iter().any(Column::uses_names),
        };
        let fields = match &options.columns[..] {
            [] if has_matches => query.match_places(),
            [] => query.places(),
            columns => columns.iter().map(|column| column.name.clone()).collect(),
        };
        let results = Results {
            query,
            options: options.clone(),
            fields,
            has_matches,
            hints: None,
            caches: Mutex::default(),
        };
        Results {
            hints: options.hints.then(|| Hints::new(&query.plan, &results.needs())),
            ..results
        }
    }

    /// Lends a cache for some documents. What it learns from them serves later batches and inputs.
    pub(super) fn with_cache<T>(&self, work: impl FnOnce(&LabelCache) -> T) -> T {
        let caches = || self.caches.lock().unwrap_or_else(PoisonError::into_inner);
        let cache = caches().pop().unwrap_or_default();
        let result = work(&cache);
        caches().push(cache);
        result
    }

    /// The likely cause, if hints are wanted and no document has given a result.
    pub(super) fn hint(&self) -> Option<String> {
        self.hints.as_ref()?.cause()
    }

    /// The nodes that evaluating and printing can reach.
    pub(super) fn needs(&self) -> Needs {
        let (plan, output) = (&self.query.plan, self.options.output);
        let columns: Vec<_> =
            self.options.columns.iter().map(|column| &column.query.plan).collect();
        let (is_table, gives_tuples) = (!columns.is_empty(), plan.goal.gives_tuples());
        let whole_labels = self.query.pattern.is_some();
        let (reads, has_paths) = match output {
            _ if self.has_matches => return Needs::everything(),
            Output::Count | Output::Quiet => {
                let names = self.options.hints;
                return Needs { names, whole_labels, ..eval::needs(plan, Reads::Nodes) };
            }
            Output::Markup | Output::Tree | Output::Svg => return Needs::everything(),
            Output::Path => (Reads::Nodes, true),
            _ if is_table => (Reads::Nodes, false),
            Output::Auto if !gives_tuples => (Reads::Nodes, false),
            Output::Auto | Output::Text => (Reads::Text, false),
            Output::Json | Output::Csv => (Reads::Text, self.gives_nodes() || gives_tuples),
        };
        let mut needs = eval::needs_with_columns(plan, reads, &columns);
        needs.every.itself |= has_paths;
        needs.whole_labels |= whole_labels;
        needs.names |= self.options.hints;
        needs.printing |= output != Output::Path && (self.gives_nodes() || gives_tuples);
        needs
    }

    /// Whether the query can give what the options ask for.
    pub(super) fn check(&self) -> Result<()> {
        self.check_columns().map_err(|message| Error::new(ErrorKind::Query, message))?;
        if self.has_matches {
            self.query.captures()?;
        }
        Ok(())
    }

    /// Starts a run. All that is printed must then be written, in order, to the frame.
    pub(super) fn begin<W: Write>(&self, mut out: W) -> Result<Frame<W>> {
        self.check()?;
        if self.options.output == Output::Csv {
            let mut sink = Sink::new(&mut out, self.style(""));
            Csv::header(&self.header(), !self.options.raw_csv, &mut sink)
                .and_then(|()| sink.flush())
                .map_err(write_error)?;
        }
        Ok(Frame { out, pictures: (self.options.output == Output::Svg).then(Vec::new) })
    }

    /// Prints up to `most` results of a document of the input `name`, and returns their number.
    pub(super) fn print(
        &self,
        document: &Document,
        name: &str,
        most: usize,
        means @ (labels, _): Means,
        out: &mut dyn Write,
    ) -> Result<usize> {
        let relabelled = self.relabel(document, labels)?;
        let results =
            self.evaluate_and_print(document, relabelled.as_ref(), name, most, means, out)?;
        if let Some(hints) = self.hints.as_ref().filter(|_| most > 0) {
            hints.observe(relabelled.as_ref().unwrap_or(&document.tree), results);
        }
        Ok(results)
    }

    /// Gives each row of the table to `visit`.
    pub(super) fn rows(
        &self,
        context: Node<'_>,
        labels: &LabelCache,
        visit: &mut dyn FnMut(Row),
    ) -> Result<()> {
        let (relabelled, (tree, start)) =
            (self.relabel(context.document, labels)?, self.start(context)?);
        let searched = relabelled.as_ref().unwrap_or(tree);
        let mut collector = Collector::new(Speller::new(&context.document.tree, tree), visit);
        self.feed(tree, searched, start, usize::MAX, (labels, 1), &mut collector).map(drop)
    }

    fn relabel(&self, document: &Document, labels: &LabelCache) -> Result<Option<Tree>> {
        let relabeller = &mut labels.relabeller.borrow_mut();
        Ok(match self.has_matches {
            true => relabeller.relabel(&document.tree, &self.query.captures()?.classes),
            false => self.query.relabel(&document.tree, relabeller),
        })
    }

    /// If one of the queries needs namespace nodes, all run on the tree that has them.
    fn start<'d>(&self, context: Node<'d>) -> Result<(&'d Tree, NodeId)> {
        let mut columns = self.options.columns.iter().map(|column| &*column.query);
        let widest = columns.find(|query| query.plan.terms.sees_namespace_nodes);
        widest.unwrap_or(self.query).start(context)
    }

    fn answer<'a>(
        &'a self,
        tree: &'a Tree,
        start: NodeId,
        (labels, threads): Means<'a>,
    ) -> Result<Answer<'a>> {
        Evaluator::new(tree, &self.query.plan)
            .caching(labels)
            .threads(threads)
            .answer(start)
            .map_err(Error::failed)
    }

    /// Evaluates the query on `searched`, and gives `printer` its results as nodes of `tree`.
    fn feed<'a>(
        &'a self,
        tree: &'a Tree,
        searched: &'a Tree,
        start: NodeId,
        most: usize,
        means @ (labels, _): Means<'a>,
        printer: &mut dyn Printer<'a>,
    ) -> Result<usize> {
        if self.has_matches {
            let matches = self.query.captures()?.matches(searched, labels)?;
            return self.print_matches(tree, matches, most, labels, printer);
        }
        match self.answer(searched, start, means)? {
            Answer::Nodes(rows) if !self.options.columns.is_empty() => {
                self.print_table(tree, &rows, most, labels, printer)
            }
            answer => print(answer, most, printer),
        }
    }

    fn evaluate_and_print(
        &self,
        document: &Document,
        relabelled: Option<&Tree>,
        name: &str,
        most: usize,
        means @ (labels, _): Means,
        out: &mut dyn Write,
    ) -> Result<usize> {
        let (tree, start) = self.start(document.root())?;
        let searched = relabelled.unwrap_or(tree);
        let matches = || self.query.captures()?.matches(searched, labels);
        let count = |most| match self.has_matches {
            true => matches()?.take(most).try_fold(0, |count, found| found.map(|_| count + 1)),
            false => count(self.answer(searched, start, means)?, most),
        };

        let speller = Speller::new(&document.tree, tree);
        let mut sink = Sink::new(out, self.style(name));
        let printer: &mut dyn Printer<'_> = match self.options.output {
            Output::Auto => &mut Lines::new(speller, Form::Auto, &mut sink),
            Output::Text => &mut Lines::new(speller, Form::Text, &mut sink),
            Output::Markup => &mut Lines::new(speller, Form::Markup, &mut sink),
            Output::Path => &mut Lines::new(speller, Form::Path, &mut sink),
            Output::Json => &mut Json::new(speller, name, &self.fields, &mut sink),
            Output::Csv => &mut Csv::new(speller, name, !self.options.raw_csv, &mut sink),
            Output::Tree => &mut Drawing::new(tree, Medium::Text, &self.fields, &mut sink),
            Output::Svg => &mut Drawing::new(tree, Medium::Svg, &self.fields, &mut sink),
            Output::Count => return count(most),
            Output::Quiet => return count(most.min(1)),
        };
        let results = self.feed(tree, searched, start, most, means, printer)?;
        printer.finish().and_then(|()| sink.flush()).map_err(write_error)?;
        Ok(results)
    }

    /// Prints the number of results of a whole input.
    pub(super) fn print_count(&self, name: &str, count: usize, out: &mut dyn Write) -> Result<()> {
        let mut sink = Sink::new(out, self.style(name));
        sink.line(None, |sink| sink.data(count.to_string().as_bytes()))
            .and_then(|()| sink.flush())
            .map_err(write_error)
    }

    /// Prints the name of an input by itself.
    pub(super) fn print_name(&self, name: &str, out: &mut dyn Write) -> Result<()> {
        let mut sink = Sink::new(out, self.style(name));
        sink.name(name, b"\n").and_then(|()| sink.flush()).map_err(write_error)
    }

    fn print_table<'a>(
        &'a self,
        tree: &'a Tree,
        rows: &NodeSet,
        most: usize,
        labels: &'a LabelCache,
        printer: &mut dyn Printer<'a>,
    ) -> Result<usize> {
        let mut columns = Vec::new();
        for column in &self.options.columns {
            let cells =
                Evaluator::new(tree, &column.query.plan).caching(labels).cells(column.value, rows);
            columns.push(cells.map_err(Error::failed)?);
        }
        let mut cells = vec![Vec::new(); columns.len()];
        for (row, node) in rows.iter().enumerate().take(most) {
            for (column, cell) in columns.iter_mut().zip(&mut cells) {
                column.get(row, cell).map_err(Error::failed)?;
            }
            printer.row(node, &cells).map_err(write_error)?;
        }
        Ok(rows.len().min(most))
    }

    /// Prints matches as tuples or rows. Unless tuples are wanted, a result is a root: a drawing then
    /// marks all its matches, and a row is for the first.
    fn print_matches<'a>(
        &'a self,
        tree: &'a Tree,
        matches: impl Iterator<Item = Result<Match>>,
        most: usize,
        labels: &'a LabelCache,
        printer: &mut dyn Printer<'a>,
    ) -> Result<usize> {
        let SearchOptions { columns, tuples, .. } = &self.options;
        let (mut results, mut last_root, mut rows) = (0, None, Vec::new());
        for found in matches {
            let (root, mut named) = found?;
            let is_new = last_root.replace(root) != Some(root) || *tuples;
            if !columns.is_empty() {
                rows.extend(is_new.then_some((root, named)));
            } else if is_new && results == most {
                break;
            } else {
                self.query.root_name().map(|name| named.remove(name));
                printer.partial_tuple(root, &named).map_err(write_error)?;
                results += usize::from(is_new);
            }
        }
        let evaluator =
            |column: &'a Column| Evaluator::new(tree, &column.query.plan).caching(labels);
        let mut evaluators: Vec<_> = columns.iter().map(evaluator).collect();
        let mut cells = vec![Vec::new(); columns.len()];
        for (row, (root, named)) in rows.iter().enumerate().take(most) {
            for ((column, evaluator), cell) in columns.iter().zip(&mut evaluators).zip(&mut cells) {
                let place = (*root, row, rows.len());
                evaluator.cell(column.value, place, named, cell).map_err(Error::failed)?;
            }
            printer.row(*root, &cells).map_err(write_error)?;
        }
        Ok(results + rows.len().min(most))
    }

    fn check_columns(&self) -> std::result::Result<(), String> {
        let fields = match self.options.output {
            Output::Csv | Output::Json => self.header(),
            _ => self.fields.iter().map(String::as_str).collect(),
        };
        let repeated = (0..fields.len()).find(|&index| fields[..index].contains(&fields[index]));
        let is_foreign = |column: &Column| {
            column.uses_names() && column.query.options.node_variables != self.query.names()
        };
        match (self.options.output, repeated) {
            _ if self.options.columns.is_empty() => Ok(()),
            _ if !self.gives_nodes() => {
                Err("a table has a row for each node, but the query does not give a set of nodes"
                    .into())
            }
            (Output::Tree | Output::Svg, _) => Err("a drawing has no columns".into()),
            _ if self.options.columns.iter().any(is_foreign) => {
                Err("a column was made for a pattern with other names".into())
            }
            (_, Some(index)) => Err(format!("two columns are named `{}`", fields[index])),
            _ if fields.contains(&"") => Err("a column has no name".into()),
            _ => Ok(()),
        }
    }

    fn header(&self) -> Vec<&str> {
        let own = match &self.fields[..] {
            [] if self.gives_nodes() => return output::NODE_FIELDS.to_vec(),
            [] => vec!["value"],
            fields => fields.iter().map(String::as_str).collect(),
        };
        let file = self.options.file_names.then_some("file");
        file.into_iter().chain(self.options.line_numbers.then_some("line")).chain(own).collect()
    }

    fn gives_nodes(&self) -> bool {
        let plan = &self.query.plan;
        plan.goal.gives_nodes(&plan.terms)
    }

    fn style<'a>(&self, name: &'a str) -> Style<'a> {
        let options = &self.options;
        Style {
            file_name: options.file_names.then_some(name),
            zero_after_name: options.zero_after_names,
            line_numbers: options.line_numbers,
            color: options.color,
            escape_controls: options.escape_controls,
        }
    }
}

impl<W: Write> Frame<W> {
    /// Ends the run.
    pub(super) fn end(mut self) -> Result<()> {
        if let Some(pictures) = &self.pictures {
            output::stack_pictures(pictures, &mut self.out).map_err(write_error)?;
        }
        self.out.flush().map_err(write_error)
    }
}

impl<W: Write> Write for Frame<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.pictures {
            Some(pictures) => pictures.write(bytes),
            None => self.out.write(bytes),
        }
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
fn print<'a>(answer: Answer<'a>, most: usize, printer: &mut dyn Printer<'a>) -> Result<usize> {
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
        printer.scalar(&item).map_err(write_error)?;
    }
    Ok(printed)
}

fn is_result(item: &Item<'_>) -> bool {
    *item != Item::Boolean(false)
}

pub(super) fn write_error(error: io::Error) -> Error {
    Error::io(ErrorKind::Write, "cannot write the results", error)
}
