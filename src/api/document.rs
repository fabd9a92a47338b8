//! Documents, and where they come from.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Error, ErrorKind, Node, Result};
use crate::read;
use crate::tree::{Needs, ROOT, Source, Tree};

/// A whole document in memory, ready for any number of queries.
pub struct Document {
    pub(super) tree: Tree,
    notes: Vec<String>,
}

/// Where a document is read from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The standard input of the process.
    Stdin,
    /// A file, or anything else that has a path.
    File(PathBuf),
}

/// The name that messages and results give the input.
impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Input::Stdin => formatter.write_str("<stdin>"),
            Input::File(path) => path.display().fmt(formatter),
        }
    }
}

impl Document {
    /// Reads an XML file.
    ///
    /// A large file is mapped into memory, and must not change while the document is in use.
    pub fn open(path: impl AsRef<Path>) -> Result<Document> {
        Document::read(&Input::File(path.as_ref().to_owned()))
    }

    /// Reads XML from a file or from standard input.
    pub fn read(input: &Input) -> Result<Document> {
        Document::read_with(input, &whole())
    }

    /// Reads XML from a string or bytes, in any encoding that it declares or marks.
    ///
    /// ```
    /// let error = treeski::Document::parse("<a>\n  <b></a>").unwrap_err();
    /// assert_eq!(error.line(), Some(2));
    /// ```
    pub fn parse(xml: impl Into<Vec<u8>>) -> Result<Document> {
        Document::from_source(Arc::new(xml.into()), None, &whole())
    }

    /// The document node, whose child is the root element.
    pub fn root(&self) -> Node<'_> {
        Node::new(self, &self.tree, ROOT)
    }

    /// What a user should know about how the document was read, such as entities left undefined.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Reads what `options` need. Such a document is right only for the query that it was read for.
    pub(super) fn read_with(input: &Input, options: &read::Options) -> Result<Document> {
        let source = match input {
            Input::Stdin => read::read_stdin(),
            Input::File(path) => read::map_file(path),
        };
        let source =
            source.map_err(|error| Error::io(ErrorKind::Read, &input.to_string(), error))?;
        Document::from_source(source, Some(&input.to_string()), options)
    }

    fn from_source(
        source: Source,
        name: Option<&str>,
        options: &read::Options,
    ) -> Result<Document> {
        let parsed =
            read::xml::read(source, options).map_err(|error| Error::in_document(&error, name))?;
        Ok(Document { tree: parsed.tree, notes: parsed.notes })
    }
}

fn whole() -> read::Options {
    read::Options { needs: Needs::everything(), threads: 0, encoding: None }
}

impl fmt::Debug for Document {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Document").field("nodes", &self.tree.len()).finish_non_exhaustive()
    }
}
