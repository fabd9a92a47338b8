//! Readers that pass on what Python raises while they read.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::work;

/// A file that was opened by its path. It may be a pipe, where Ctrl-C must end a wait.
pub(crate) struct OpenFile(pub(crate) File);

impl Read for OpenFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let result = self.0.read(buffer);
        if result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted) {
            in_python(|py| py.check_signals())?;
        }
        result
    }
}

impl Seek for OpenFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

/// A binary file of Python's.
pub(crate) struct FileObject(pub(crate) Py<PyAny>);

impl Read for FileObject {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        in_python(|py| {
            let bytes = self
                .0
                .bind(py)
                .call_method1("read", (buffer.len(),))?
                .extract::<PyBackedBytes>()
                .ok();
            let bytes = bytes.filter(|bytes| bytes.len() <= buffer.len()).ok_or_else(|| {
                PyTypeError::new_err("read(n) must give up to n bytes: open the file with \"rb\"")
            })?;
            buffer[..bytes.len()].copy_from_slice(&bytes);
            Ok(bytes.len())
        })
    }
}

impl Seek for FileObject {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        in_python(|py| self.0.bind(py).call_method1("seek", (offset, whence))?.extract())
    }
}

fn in_python<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    Python::attach(call).map_err(|error| {
        work::raise(error);
        io::Error::other("Python raised an exception")
    })
}
