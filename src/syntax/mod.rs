//! A parser for each language, its lowering to terms, and the way back from terms to its text.

mod error;
mod scanner;
pub(crate) mod tarski;
pub(crate) mod xpath;

use foldhash::HashMap;

pub(crate) use error::{Span, SyntaxError, nearest};
pub(crate) use scanner::is_ncname;

/// How deeply a query may nest. Everything that recurses on a query relies on it.
pub(crate) const NESTING_LIMIT: usize = 200;

/// How tall a syntax tree or a term may be. One level of nesting takes up to five.
const HEIGHT_LIMIT: u32 = 5 * NESTING_LIMIT as u32;

/// How many operators a query may have once its powers are written out.
pub(crate) const SIZE_LIMIT: u32 = 200_000;

/// A query as it was written.
#[derive(Clone, Debug)]
pub(crate) enum Parsed {
    XPath(xpath::ast::Expr),
    Algebra(tarski::Expr),
}

/// What the names in a query stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    /// URIs by prefix. The empty prefix gives the namespace of unprefixed element names.
    pub(crate) namespaces: HashMap<String, String>,
    pub(crate) variables: HashMap<String, String>,
}
