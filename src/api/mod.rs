//! Everything that the crate exports.

mod captures;
mod column;
mod document;
mod documents;
mod error;
mod explanation;
mod fragment;
mod hints;
mod lab;
mod node;
mod options;
mod order;
mod part;
mod query;
mod read_options;
mod reason;
mod results;
mod rules;
mod search;
mod table;
mod translate;
mod value;
mod verdict;

pub use crate::algebra::{Fragment, Operator};
pub use crate::output::Row;
pub use crate::read::Format;
pub use column::{CellKind, Column};
pub use document::{Document, Input};
pub use documents::Documents;
pub use error::{Error, ErrorKind};
pub use explanation::Explanation;
pub use lab::Finding;
pub use node::{Node, NodeKey, NodeKind};
pub use options::{Language, QueryOptions, View};
pub use order::{Comparison, Diagram};
pub use part::Part;
pub use query::Query;
pub use read_options::ReadOptions;
pub use reason::ReasonOptions;
pub use results::Output;
pub use search::{Outcome, Search, SearchOptions};
pub use table::{Rows, Table};
pub use value::{Nodes, Value};
pub use verdict::Verdict;

type Result<T> = std::result::Result<T, Error>;
