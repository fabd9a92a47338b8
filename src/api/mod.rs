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
mod query;
mod read_options;
mod reason;
mod results;
mod rules;
mod search;
mod translate;
mod value;
mod verdict;

pub use crate::algebra::{Fragment, Operator};
pub use crate::read::Format;
pub use column::Column;
pub use document::{Document, Input};
pub use documents::Documents;
pub use error::{Error, ErrorKind};
pub use explanation::Explanation;
pub use lab::Finding;
pub use node::{Node, NodeKind};
pub use options::{Language, QueryOptions, View};
pub use order::{Comparison, Diagram};
pub use query::Query;
pub use read_options::ReadOptions;
pub use reason::ReasonOptions;
pub use results::Output;
pub use search::{Outcome, Search, SearchOptions};
pub use value::{Nodes, Value};
pub use verdict::Verdict;

type Result<T> = std::result::Result<T, Error>;
