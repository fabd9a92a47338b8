//! Turns bytes into trees.

mod builder;
mod conllu;
mod encoding;
mod error;
mod fault;
mod format;
mod html;
mod json;
mod ptb;
mod series;
mod sniff;
mod source;
pub(crate) mod xml;

pub(crate) use error::Error;
pub use format::Format;
pub(crate) use source::{map_file, read_stdin};

use crate::tree::{Needs, Tree};

/// How to read a document. Nothing here changes whether it is accepted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) needs: Needs,
    /// The most threads to use, or 0 for one on each core.
    pub(crate) threads: usize,
    /// The encoding of HTML, whatever it declares.
    pub(crate) encoding: Option<&'static encoding_rs::Encoding>,
}

/// A document that was accepted.
pub(crate) struct Parsed {
    pub(crate) tree: Tree,
    /// What the user should know about how it was read, such as entities that were left out.
    pub(crate) notes: Vec<String>,
}
