//! The documents of an input, one at a time.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::ops::ControlFlow;

use super::{Document, Error, ErrorKind, Input, ReadOptions, Result};
use crate::read::{self, Batches, Stream, Watch};
use crate::tree::Needs;

/// The records of XML, the lines of JSON Lines or the sentences of a treebank, read as they are
/// asked for, in bounded memory. Any other input is one document.
///
/// A fault comes as an error in its place. More may follow it where the format allows.
///
/// ```
/// use treeski::{Documents, Input, ReadOptions};
///
/// let library = Input::File("samples/library.xml".into());
/// for book in Documents::read(&library, &ReadOptions::new().record("book"))? {
///     println!("a book starts on line {}", book?.root().line());
/// }
/// # Ok::<(), treeski::Error>(())
/// ```
pub struct Documents {
    name: Option<String>,
    options: read::Options,
    /// `None` once nothing more can be read.
    batches: Option<Batches>,
    stream: Stream,
    ready: VecDeque<Result<Document>>,
}

impl Documents {
    /// Starts to read a file or standard input.
    pub fn read(input: &Input, options: &ReadOptions) -> Result<Documents> {
        let opened = input.open(options, &Watch::default())?;
        Ok(Documents::new(Some(input.to_string()), opened, options))
    }

    /// Starts to read a string or bytes.
    pub fn parse(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Documents> {
        Documents::unnamed(read::Input::of_bytes(bytes.into()), options)
    }

    /// Starts to read any stream of bytes.
    pub fn from_reader(
        reader: impl Read + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Documents> {
        let input = read::Input::of_reader(reader);
        Documents::unnamed(
            input.map_err(|error| Error::io(ErrorKind::Read, "input", error))?,
            options,
        )
    }

    /// What a user should know about how the records so far were read.
    pub fn notes(&self) -> &[String] {
        &self.stream.notes.0
    }

    /// The document of an input that must have exactly one.
    pub(super) fn only(mut self) -> Result<Document> {
        let problem = match (self.next().transpose()?, self.next().transpose()?) {
            (Some(mut document), None) => {
                document.notes.append(&mut self.stream.notes.0);
                return Ok(document);
            }
            (None, _) => "holds no document",
            (Some(_), Some(_)) => "holds several documents, where one is expected",
        };
        let name = self.name.as_deref().unwrap_or("the input");
        Err(Error::new(ErrorKind::Document, format!("{name} {problem}")))
    }

    fn unnamed(input: read::Input, options: &ReadOptions) -> Result<Documents> {
        let opened =
            options.0.open(input, None).map_err(|error| Error::in_document(&error, None))?;
        Ok(Documents::new(None, opened, options))
    }

    fn new(
        name: Option<String>,
        (batches, stream): (Batches, Stream),
        options: &ReadOptions,
    ) -> Documents {
        let options = options.0.options(Needs::everything(), 0);
        Documents { name, options, batches: Some(batches), stream, ready: VecDeque::new() }
    }
}

impl Iterator for Documents {
    type Item = Result<Document>;

    fn next(&mut self) -> Option<Result<Document>> {
        while self.ready.is_empty() {
            let batch = self.batches.as_mut()?.next()?;
            let flow = self.stream.read(batch, &self.options, &mut |parsed| {
                let locate = |error| Error::in_document(&error, self.name.as_deref());
                self.ready.push_back(parsed.map(Document::new).map_err(locate));
                ControlFlow::Continue(())
            });
            self.batches.take_if(|_| flow.is_break());
        }
        self.ready.pop_front()
    }
}

impl fmt::Debug for Documents {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Documents").field("name", &self.name).finish_non_exhaustive()
    }
}
