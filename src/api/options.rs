//! How the text of a query is to be read.

use crate::eval::Budget;
use crate::syntax::Bindings;

/// A query language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// XPath 1.0 with closure, set operations and more, and names that match as the file writes them.
    XPath,
    /// W3C XPath 1.0, all of it and nothing more.
    XPath1,
    /// Tarski's relation algebra, on the elements of a document.
    Algebra,
    /// Conjunctive and first-order rules, on the elements of a document.
    Rules,
    /// Tregex patterns, on the elements of a document and the words of a bracketed tree.
    Tregex,
}

/// A query seen as a relation from every element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// Each element with each node that the query leads to from it.
    Pairs,
    /// The elements from which the query leads anywhere.
    Sources,
    /// The nodes that the query leads to from any element.
    Targets,
}

/// The language of a query, and what its names stand for.
///
/// ```
/// use treeski::{Document, Query, QueryOptions};
///
/// let options = QueryOptions::new().namespace("s", "urn:shop").variable("sku", "A7");
/// let query = Query::with_options("//s:item[@sku = $sku]", &options)?;
/// let document = Document::parse(r#"<cart xmlns="urn:shop"><item sku="A7"/></cart>"#)?;
/// assert_eq!(query.select(&document)?.len(), 1);
/// # Ok::<(), treeski::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct QueryOptions {
    pub(super) language: Option<Language>,
    pub(super) view: Option<View>,
    /// Whether `position()` and `last()` count the rows of a table.
    pub(super) is_column: bool,
    /// The variables that hold the named nodes of a row's match.
    pub(super) node_variables: Vec<String>,
    pub(super) bindings: Bindings,
    pub(crate) budget: Budget,
}

impl QueryOptions {
    /// The default language, evaluated from the document node, with nothing bound.
    pub fn new() -> QueryOptions {
        QueryOptions::default()
    }

    /// Sets the language. Without one, a query with `:-` outside quotes is rules, and any other XPath.
    #[must_use]
    pub fn language(mut self, language: Language) -> QueryOptions {
        self.language = Some(language);
        self
    }

    /// Takes the query as a relation from every element. The algebra gives its pairs by default.
    #[must_use]
    pub fn view(mut self, view: View) -> QueryOptions {
        self.view = Some(view);
        self
    }

    /// Binds a prefix to a namespace. The empty prefix sets the namespace of unprefixed element
    /// names, and the empty URI is no namespace.
    #[must_use]
    pub fn namespace(mut self, prefix: &str, uri: &str) -> QueryOptions {
        self.bindings.namespaces.insert(prefix.to_owned(), uri.to_owned());
        self
    }

    /// Binds `$name` to a string.
    #[must_use]
    pub fn variable(mut self, name: &str, value: &str) -> QueryOptions {
        self.bindings.variables.insert(name.to_owned(), value.to_owned());
        self
    }
}
