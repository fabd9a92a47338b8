//! The columns of a table.

use std::sync::Arc;

use super::{Language, Query, QueryOptions, Result};
use crate::algebra::{Term, Type, Val};

/// A column of a table that has a row for each result: a name, and XPath to evaluate from the result.
///
/// ```
/// use treeski::{Column, QueryOptions, SearchOptions};
///
/// let mut options = SearchOptions::default();
/// options.columns.push(Column::new("id", "@id", &QueryOptions::new())?);
/// # Ok::<(), treeski::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Column {
    pub(super) name: String,
    pub(super) query: Arc<Query>,
    pub(super) value: Val,
}

/// What every cell of a column holds, unless it is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellKind {
    /// A string, or the text of any number of nodes or values.
    Text,
    /// One number, in a form that [`str::parse`] reads.
    Number,
    /// `true` or `false`.
    Boolean,
}

impl Column {
    /// Compiles a column, with the prefixes and variables of `options`. It is XPath 1.0 if they say
    /// so, and otherwise the default dialect.
    pub fn new(name: &str, xpath: &str, options: &QueryOptions) -> Result<Column> {
        let language = options
            .language
            .filter(|&language| language == Language::XPath1)
            .or(Some(Language::XPath));
        let options = QueryOptions { language, view: None, is_column: true, ..options.clone() };
        let query = Arc::new(Query::with_options(xpath, &options)?);
        let value = query.meaning.expect("XPath means a value");
        Ok(Column { name: name.to_owned(), query, value })
    }

    /// Whether it refers to a named node of a pattern.
    pub(super) fn uses_names(&self) -> bool {
        self.query.plan.terms.uses(Term::Val(self.value)).has_variables()
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its cells hold, whatever the document.
    pub fn kind(&self) -> CellKind {
        let facts = self.query.plan.terms.val_facts(self.value);
        match facts.item {
            Type::Number if facts.has_at_most_one_item => CellKind::Number,
            Type::Boolean if facts.has_at_most_one_item => CellKind::Boolean,
            _ => CellKind::Text,
        }
    }
}
