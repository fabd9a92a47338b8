//! XPath 1.0, and its extension by Core XPath 2.0 and Regular XPath≈.

pub(crate) mod ast;
mod classify;
mod fragment;
mod library;
mod lower;
mod parse;
mod print;

pub(super) use lower::lower_embedded;
pub(crate) use lower::{Lowering, lower, lower_in_list};
pub(crate) use parse::parse;
pub(super) use parse::parse_from;
pub(crate) use print::{Printer, name_test};

/// Which XPath a query is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// W3C XPath 1.0, and nothing more.
    Strict,
    Extended,
}

/// The refusal of something that only the extended dialect has.
fn not_in_xpath1(span: super::Span, what: &str) -> Box<super::SyntaxError> {
    super::SyntaxError::new(span, format!("{what} is not in XPath 1.0"))
        .help("the default language has it: leave out `-L xpath1`".to_owned())
}
