//! The formats that are read, and how to tell them apart.

use std::ops::ControlFlow;

use super::encoding::UTF8_MARK;
use super::{Error, Options, Parsed, xml};
use crate::tree::Source;

/// The syntax of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// XML 1.0 with namespaces.
    Xml,
    /// HTML, as a browser reads it.
    Html,
    /// One JSON value, or several in a row.
    Json,
    /// A JSON value on each line.
    JsonLines,
    /// Bracketed trees, as in the Penn Treebank.
    Ptb,
    /// The dependency trees of Universal Dependencies.
    Conllu,
}

impl Format {
    /// The format of files with this extension, in any letter case.
    pub(crate) fn of_extension(extension: &str) -> Option<Format> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "xml" | "xhtml" | "svg" | "xsd" | "xsl" | "xslt" | "rss" | "atom" | "rdf" | "tei"
            | "gpx" | "kml" | "osm" | "wsdl" | "xlf" | "xliff" | "pom" | "csproj" => Format::Xml,
            "html" | "htm" => Format::Html,
            "json" | "geojson" | "jsonld" | "har" | "ipynb" => Format::Json,
            "jsonl" | "ndjson" => Format::JsonLines,
            "ptb" | "mrg" | "penn" | "psd" => Format::Ptb,
            "conllu" => Format::Conllu,
            _ => return None,
        })
    }

    /// The format that a text starts like.
    pub(crate) fn sniff(start: &[u8]) -> Option<Format> {
        match start.strip_prefix(UTF8_MARK).unwrap_or(start).trim_ascii_start() {
            [b'<', ..] => Some(Format::Xml),
            _ => None,
        }
    }

    /// Where the last complete document of `text` ends, so that what comes before can be read by
    /// itself. XML and HTML end only with their input.
    pub(crate) fn record_end(self, text: &[u8], is_at_end: bool) -> Option<usize> {
        is_at_end.then_some(text.len())
    }

    /// Gives `each` the documents of a file, or of a part of one that starts on `first_line`.
    pub(crate) fn read(
        self,
        source: Source,
        first_line: usize,
        options: &Options,
        each: &mut dyn FnMut(Result<Parsed, Error>) -> ControlFlow<()>,
    ) {
        let _ = first_line;
        let _ = each(xml::read(source, options));
    }
}
