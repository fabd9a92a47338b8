//! Prints results.

mod lines;
mod markup;
mod path;
mod sink;

use std::io;

pub(crate) use lines::{Form, Lines};
pub(crate) use path::write_path;
pub(crate) use sink::{Sink, Style};

use crate::tree::NodeId;

/// Takes the results from one document, in order.
pub(crate) trait Printer {
    fn node(&mut self, node: NodeId) -> io::Result<()>;

    fn tuple(&mut self, nodes: &[NodeId]) -> io::Result<()>;

    /// A string, number or Boolean, as its string value.
    fn scalar(&mut self, text: &[u8]) -> io::Result<()>;
}
