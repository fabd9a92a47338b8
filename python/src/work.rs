//! Runs the library without the GIL, and so that Ctrl-C stops it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::Error;

/// Looking for a signal takes the GIL, for which a busy thread makes us wait 5 ms.
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(100);

thread_local! {
    /// What Python raised in the middle of this thread's work.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Has the work in progress end with this exception, whatever the library makes of its cause.
pub(crate) fn raise(error: PyErr) {
    RAISED.set(Some(error));
}

pub(crate) fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    // Python looks for no signal between the many short calls of such as `list(records)`.
    py.check_signals()?;
    let mut checked = Instant::now();
    let should_stop = move || {
        if checked.elapsed() < BETWEEN_SIGNAL_CHECKS {
            return false;
        }
        let signal = Python::try_attach(|py| py.check_signals().err()).flatten();
        checked = Instant::now();
        signal.map(raise).is_some()
    };
    let result = py.detach(|| {
        panic::catch_unwind(AssertUnwindSafe(|| treeski::interruptible(should_stop, work)))
    });
    match (RAISED.take(), result) {
        (Some(error), _) => Err(error),
        (None, Ok(Some(value))) => Ok(value),
        _ => Err(Error::new_err("this is a bug in treeski, whose cause is on standard error")),
    }
}

/// The state of an iterator. An interruption may leave it with items missing, and so ends its use.
pub(crate) struct Fragile<T>(Mutex<Option<T>>);

impl<T: Send> Fragile<T> {
    pub(crate) fn new(state: T) -> Fragile<T> {
        Fragile(Mutex::new(Some(state)))
    }

    pub(crate) fn run<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> R + Send,
    ) -> PyResult<R> {
        let slot = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut state = slot().take().ok_or_else(|| {
            PyValueError::new_err("the iterator was interrupted, or another thread is using it")
        })?;
        let result = run(py, || work(&mut state))?;
        *slot() = Some(state);
        Ok(result)
    }
}
