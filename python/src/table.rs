//! Tables, as a dict with a list for each column.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyMapping};
use treeski::{CellKind, Column, ErrorKind, Row};

use crate::document::Node;
use crate::errors::{self, OrRaise};
use crate::input::{Input, Told};
use crate::query::{Keywords, Query};
use crate::work::{self, Fragile};

/// A batch of rows ends at this many, or at this much text.
const BATCH_ROWS: usize = 8192;
const BATCH_BYTES: usize = 16 << 20;

/// The type of a column's cells in Python.
#[derive(Clone, Copy)]
enum Cell {
    Str,
    Float,
    Bool,
    List,
}

impl Cell {
    fn convert(self, py: Python<'_>, row: &Row, column: usize) -> PyResult<Py<PyAny>> {
        let text = row.get(column);
        match self {
            Cell::Str => text.into_py_any(py),
            Cell::Float => text.map(str::parse::<f64>).transpose()?.into_py_any(py),
            Cell::Bool => text.map(|text| text == "true").into_py_any(py),
            Cell::List => PyList::new(py, row.values(column))?.into_py_any(py),
        }
    }
}

/// A query and its columns, compiled.
#[pyclass(frozen, module = "treeski._native")]
pub(crate) struct Table {
    table: treeski::Table,
    cells: Vec<Cell>,
}

#[pymethods]
impl Table {
    #[new]
    #[pyo3(signature = (query, columns, **options))]
    pub(crate) fn new<'py>(
        query: &Bound<'py, PyAny>,
        columns: &Bound<'py, PyAny>,
        options: Option<&Keywords<'py>>,
    ) -> PyResult<Table> {
        let query = Query::of(query, options)?;
        let misshapen = |_| {
            PyTypeError::new_err(
                "columns must map each name to an XPath, or to a list of one XPath",
            )
        };
        let (mut compiled, mut cells) = (Vec::new(), Vec::new());
        for item in columns.cast::<PyMapping>().map_err(PyErr::from).map_err(misshapen)?.items()? {
            let single = item.extract::<(String, String)>();
            let is_list = single.is_err();
            let listed = |_| item.extract().map(|(name, [xpath]): (_, [String; 1])| (name, xpath));
            let (name, xpath) = single.or_else(listed).map_err(misshapen)?;
            let column = query.get().compiled.column(&name, &xpath).or_raise()?;
            cells.push(match column.kind() {
                _ if is_list => Cell::List,
                CellKind::Number => Cell::Float,
                CellKind::Boolean => Cell::Bool,
                _ => Cell::Str,
            });
            compiled.push(column);
        }
        let table = treeski::Table::new(query.get().compiled.clone(), compiled).or_raise()?;
        Ok(Table { table, cells })
    }

    /// The name of each column, and of the type of its cells.
    #[getter]
    fn types(&self) -> Vec<(&str, &str)> {
        let types = self.cells.iter().map(|cell| match cell {
            Cell::Str => "str",
            Cell::Float => "float",
            Cell::Bool => "bool",
            Cell::List => "list",
        });
        self.table.columns().iter().map(Column::name).zip(types).collect()
    }

    /// The rows from an input. With an `error_column`, a broken document is a row of its own.
    #[pyo3(signature = (input, error_column=None))]
    fn scan(this: Bound<'_, Table>, input: Input, error_column: Option<String>) -> PyResult<Rows> {
        let name = input.name.clone();
        let rows = this.get().table.scan(input.documents(this.py())?);
        let state = Fragile::new((rows, Told::default()));
        Ok(Rows { table: this.unbind(), name, error_column, state })
    }
}

impl Table {
    pub(crate) fn at<'py>(&self, py: Python<'py>, context: &Node) -> PyResult<Bound<'py, PyDict>> {
        let rows = work::run(py, || self.table.rows(context.get()))?.or_raise()?;
        self.to_dict(py, rows.iter().map(Some))
    }

    fn to_dict<'a, 'py>(
        &self,
        py: Python<'py>,
        rows: impl Iterator<Item = Option<&'a Row>> + Clone,
    ) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(py);
        for (index, (column, cell)) in self.table.columns().iter().zip(&self.cells).enumerate() {
            py.check_signals()?;
            let cells =
                rows.clone().map(|row| row.map(|row| cell.convert(py, row, index)).transpose());
            dict.set_item(column.name(), cells.collect::<PyResult<Vec<_>>>()?)?;
        }
        Ok(dict)
    }
}

/// An iterator over batches of a table's rows.
#[pyclass(frozen, module = "treeski._native")]
pub(crate) struct Rows {
    table: Py<Table>,
    name: Option<String>,
    error_column: Option<String>,
    state: Fragile<(treeski::Rows, Told)>,
}

#[pymethods]
impl Rows {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        let (batch, notes) =
            self.state.run(py, |(rows, told)| (self.take_batch(rows), told.news(rows.notes())))?;
        let name = self.name.as_deref();
        errors::warn(py, &notes, name)?;
        let batch = batch.map_err(|error| errors::exception(&error, name))?;
        if batch.is_empty() {
            return Ok(None);
        }
        let dict = self.table.get().to_dict(py, batch.iter().map(|row| row.as_ref().ok()))?;
        if let Some(column) = &self.error_column {
            let errors = batch.iter().map(|row| Some(errors::exception(row.as_ref().err()?, name)));
            dict.set_item(column, errors.collect::<Vec<_>>())?;
        }
        Ok(Some(dict))
    }
}

type Fallible<T> = Result<T, treeski::Error>;

impl Rows {
    fn take_batch(&self, rows: &mut treeski::Rows) -> Fallible<Vec<Fallible<Row>>> {
        let (columns, mut batch, mut bytes) = (0..self.table.get().cells.len(), Vec::new(), 0);
        while batch.len() < BATCH_ROWS && bytes < BATCH_BYTES {
            match rows.next() {
                None => break,
                Some(Ok(row)) => {
                    bytes +=
                        columns.clone().filter_map(|it| row.get(it)).map(str::len).sum::<usize>();
                    batch.push(Ok(row));
                }
                Some(Err(error))
                    if self.error_column.is_some() && error.kind() != ErrorKind::Query =>
                {
                    batch.push(Err(error));
                }
                Some(Err(error)) => return Err(error),
            }
        }
        Ok(batch)
    }
}
