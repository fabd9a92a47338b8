//! Questions about queries.

use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use treeski::{Fragment, ReasonOptions};

use crate::errors::{self, OrRaise, UndecidedError};
use crate::query::Query;
use crate::work;

/// What a question is restricted to, and what it may cost.
#[pyclass(frozen, module = "treeski._native")]
pub(crate) struct Scope(ReasonOptions);

#[pymethods]
impl Scope {
    #[new]
    #[pyo3(signature = (
        *, boolean=false, root=false, chains=false, unlabelled=false, labels=None, timeout=None,
        memory=None
    ))]
    fn new(
        boolean: bool,
        root: bool,
        chains: bool,
        unlabelled: bool,
        labels: Option<Vec<String>>,
        timeout: Option<f64>,
        memory: Option<usize>,
    ) -> PyResult<Scope> {
        let mut options = ReasonOptions::default();
        (options.boolean, options.root) = (boolean, root);
        (options.chains, options.unlabelled) = (chains, unlabelled);
        options.labels = labels.unwrap_or_default();
        if let Some(seconds) = timeout {
            options.timeout = Duration::try_from_secs_f64(seconds)
                .map_err(|_| PyValueError::new_err("timeout is not a number of seconds"))?;
        }
        options.memory = memory.map_or(options.memory, |mib| mib.saturating_mul(1 << 20));
        Ok(Scope(options))
    }

    fn sat(&self, py: Python<'_>, query: &Query) -> PyResult<Verdict> {
        work::run(py, || query.compiled.sat(&self.0))?.or_raise().map(Verdict)
    }

    fn subset(&self, py: Python<'_>, left: &Query, right: &Query) -> PyResult<Verdict> {
        work::run(py, || left.compiled.subset(&right.compiled, &self.0))?.or_raise().map(Verdict)
    }

    fn equiv(&self, py: Python<'_>, left: &Query, right: &Query) -> PyResult<Verdict> {
        work::run(py, || left.compiled.equiv(&right.compiled, &self.0))?.or_raise().map(Verdict)
    }

    /// The query without some operators, and the steps that lead to it.
    fn rewrite(&self, py: Python<'_>, query: &Query, without: &str) -> PyResult<(String, String)> {
        let removed = without.parse::<Fragment>().or_raise()?;
        let rewrite = work::run(py, || query.compiled.rewrite(removed, &self.0))?.or_raise()?;
        errors::warn(py, rewrite.note().map(str::to_owned).as_slice(), None)?;
        Ok((rewrite.text().to_owned(), rewrite.explanation()))
    }
}

/// The answer of `sat`, `subset` or `equiv`.
///
/// It is true for "yes" and false for "no". Testing an "unknown" raises `UndecidedError`.
#[pyclass(frozen, module = "treeski")]
pub(crate) struct Verdict(treeski::Verdict);

#[pymethods]
impl Verdict {
    /// `True`, `False`, or `None` for "unknown". A yes or no is never a guess.
    #[getter]
    fn answer(&self) -> Option<bool> {
        self.0.answer()
    }

    /// What was proved, what the document shows, or what stood in the way.
    #[getter]
    fn reason(&self) -> &str {
        self.0.reason()
    }

    /// A small XML document on which the query has a result or the two differ, or `None`.
    #[getter]
    fn document(&self) -> Option<&str> {
        self.0.document()
    }

    /// The paths of the nodes that show it: a context node and what is reached, or a tuple.
    #[getter]
    fn nodes(&self) -> &[String] {
        self.0.nodes()
    }

    fn __bool__(&self) -> PyResult<bool> {
        self.answer().ok_or_else(|| UndecidedError::new_err(self.reason().to_owned()))
    }

    fn __str__(&self) -> String {
        self.0.to_string().trim_end().to_owned()
    }

    fn __repr__(&self) -> String {
        let answer = self.answer().map_or("unknown", |answer| if answer { "yes" } else { "no" });
        format!("<Verdict {answer}: {}>", self.reason())
    }
}
