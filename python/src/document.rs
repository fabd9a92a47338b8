//! Documents and their nodes.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList, PyString, PyTuple};
use treeski::{NodeKey, NodeKind, Value};

use crate::errors::{Error, OrRaise};
use crate::query::{Keywords, Query};
use crate::table::Table;
use crate::work;

/// A whole document in memory. Any number of threads may query it at once.
#[pyclass(frozen, module = "treeski")]
pub(crate) struct Document(pub(crate) Arc<treeski::Document>);

impl Document {
    pub(crate) fn new(document: treeski::Document) -> Document {
        Document(Arc::new(document))
    }
}

#[pymethods]
impl Document {
    /// The document node, whose child is the root element.
    #[getter]
    pub(crate) fn root(&self) -> Node {
        Node { document: self.0.clone(), key: self.0.root().key() }
    }

    /// The value of a query from the document node: see `Node.query`.
    #[pyo3(signature = (query, **options))]
    fn query(
        &self,
        query: &Bound<'_, PyAny>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Py<PyAny>> {
        self.root().query(query, options)
    }

    /// A table with a row for each node that a query selects: see `treeski.columns`.
    #[pyo3(signature = (query, columns, **options))]
    fn columns<'py>(
        &self,
        query: &Bound<'py, PyAny>,
        columns: &Bound<'py, PyAny>,
        options: Option<&Keywords<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        self.root().columns(query, columns, options)
    }

    /// Each match of a Tregex pattern, as its root and a dict of its named nodes.
    ///
    /// A name that the match leaves unbound has `None`. Matches that differ only in unnamed nodes
    /// are one. The pattern is a str, or a `Query` with `lang="tregex"`.
    fn matches(&self, pattern: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        let (py, top) = (pattern.py(), self.root());
        let lang = pattern.is_instance_of::<PyString>().then_some("tregex");
        let query = Query::of(pattern, Some(&[("lang", lang)].into_py_dict(py)?))?;
        let (query, mut matches) = (&query.get().compiled, Vec::new());
        work::run(py, || {
            query.for_each_match(&self.0, |root, named| {
                matches.push((root, named.to_vec()));
                ControlFlow::Continue(())
            })
        })?
        .or_raise()?;
        list(py, matches, |(root, named)| {
            let nodes = named.into_iter().map(|node| node.map(|node| top.beside(node)));
            (top.beside(root), query.names().iter().zip(nodes).into_py_dict(py)?).into_py_any(py)
        })
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.root()._repr_svg_(py)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.root().markup(py)
    }

    fn __repr__(&self) -> String {
        format!("<Document from line {}>", self.0.root().line())
    }
}

/// A node of a document, which it keeps alive. A notebook shows it as a drawing.
#[pyclass(frozen, eq, hash, module = "treeski")]
pub(crate) struct Node {
    document: Arc<treeski::Document>,
    key: NodeKey,
}

impl Node {
    pub(crate) fn get(&self) -> treeski::Node<'_> {
        self.document.node(self.key).expect("the key is of this document")
    }

    pub(crate) fn evaluate(&self, py: Python<'_>, query: &Query) -> PyResult<Py<PyAny>> {
        let value = work::run(py, || query.compiled.evaluate_at(self.get()))?.or_raise()?;
        self.convert(py, value)
    }

    /// Another node of the same document.
    fn beside(&self, node: treeski::Node<'_>) -> Node {
        Node { document: self.document.clone(), key: node.key() }
    }

    fn convert(&self, py: Python<'_>, value: Value<'_>) -> PyResult<Py<PyAny>> {
        match value {
            Value::Nodes(nodes) => list(py, nodes, |node| self.beside(node).into_py_any(py)),
            Value::Tuples(tuples) => list(py, tuples, |nodes| {
                PyTuple::new(py, nodes.into_iter().map(|node| self.beside(node)))?.into_py_any(py)
            }),
            Value::List(values) => list(py, values, |value| self.convert(py, value)),
            Value::Boolean(truth) => truth.into_py_any(py),
            Value::Number(number) => number.into_py_any(py),
            Value::String(text) => text.into_py_any(py),
            _ => Err(Error::new_err("the query gives a kind of value that Python has no type for")),
        }
    }
}

/// A list that Ctrl-C can stop the making of.
fn list<T>(
    py: Python<'_>,
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(T) -> PyResult<Py<PyAny>>,
) -> PyResult<Py<PyAny>> {
    let list = PyList::empty(py);
    for item in items {
        py.check_signals()?;
        list.append(convert(item)?)?;
    }
    list.into_py_any(py)
}

#[pymethods]
impl Node {
    /// One of `document`, `element`, `attribute`, `namespace`, `text`, `comment` and
    /// `processing-instruction`.
    #[getter]
    fn kind(&self) -> &'static str {
        match self.get().kind() {
            NodeKind::Document => "document",
            NodeKind::Element => "element",
            NodeKind::Attribute => "attribute",
            NodeKind::Namespace => "namespace",
            NodeKind::Text => "text",
            NodeKind::Comment => "comment",
            _ => "processing-instruction",
        }
    }

    /// The name as the document writes it, with its prefix. It is empty if the node has none.
    #[getter]
    fn name(&self) -> &str {
        self.get().name()
    }

    /// The name without its prefix.
    #[getter]
    fn local_name(&self) -> &str {
        self.get().local_name()
    }

    /// The URI of the name's namespace, or `None`.
    #[getter]
    fn namespace(&self) -> Option<&str> {
        self.get().namespace()
    }

    /// The string value: for an element, all the text in it.
    #[getter]
    fn text(&self) -> Cow<'_, str> {
        self.get().text()
    }

    /// The node in the notation of its document, complete on its own: for XML, well-formed.
    #[getter]
    fn markup(&self, py: Python<'_>) -> PyResult<String> {
        work::run(py, || self.get().markup())
    }

    /// A dict of the attributes' names, as the document writes them, and values.
    #[getter]
    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.get().attributes().map(|node| (node.name(), node.text())).into_py_dict(py)
    }

    /// The node that this one is directly in, or `None` for the document node.
    #[getter]
    fn parent(&self) -> Option<Node> {
        self.get().parent().map(|node| self.beside(node))
    }

    /// The elements, text, comments and processing instructions directly in this node.
    #[getter]
    fn children(&self) -> Vec<Node> {
        self.get().children().map(|node| self.beside(node)).collect()
    }

    /// A query that selects just this node, such as `/library[1]/book[2]/@id`.
    #[getter]
    fn path(&self) -> String {
        self.get().path()
    }

    /// The line of the input on which the node starts, counted from 1.
    #[getter]
    fn line(&self) -> usize {
        self.get().line()
    }

    /// The value of a query with this node as its context.
    ///
    /// That is a list of nodes, of tuples of nodes or of values, or else a float, str or bool. The
    /// query is a `Query`, or a str with the options that `Query` takes.
    #[pyo3(signature = (query, **options))]
    fn query(
        &self,
        query: &Bound<'_, PyAny>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Py<PyAny>> {
        self.evaluate(query.py(), Query::of(query, options)?.get())
    }

    /// A table with a row for each node that a query selects from here: see `treeski.columns`.
    #[pyo3(signature = (query, columns, **options))]
    fn columns<'py>(
        &self,
        query: &Bound<'py, PyAny>,
        columns: &Bound<'py, PyAny>,
        options: Option<&Keywords<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        Table::new(query, columns, options)?.at(query.py(), self)
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        work::run(py, || self.get().to_svg())
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        match self.get().kind() {
            NodeKind::Attribute | NodeKind::Namespace | NodeKind::Text => Ok(self.text().into()),
            _ => self.markup(py),
        }
    }

    fn __repr__(&self) -> String {
        format!("<Node {}>", self.path())
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.get() == other.get()
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.document), self.key).hash(state);
    }
}
