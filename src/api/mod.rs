//! Everything that the crate exports.

mod document;
mod error;
mod explanation;
mod node;
mod options;
mod query;
mod search;
mod translate;
mod value;

pub use document::{Document, Input};
pub use error::{Error, ErrorKind};
pub use explanation::Explanation;
pub use node::{Node, NodeKind};
pub use options::{Language, QueryOptions, View};
pub use query::Query;
pub use search::{Outcome, Output, Search, SearchOptions};
pub use value::{Nodes, Value};

type Result<T> = std::result::Result<T, Error>;
