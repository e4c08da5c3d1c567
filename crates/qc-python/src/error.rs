//! The library's errors as Python's exceptions.

use std::any::Any;
use std::io::ErrorKind;

use pyo3::PyErr;
use pyo3::exceptions::{PyEOFError, PyException, PyMemoryError, PyValueError};
use quasicryth::Error;

pyo3::create_exception!(
    quasicryth,
    QcError,
    PyException,
    "An archive or a dictionary is invalid, a limit is exceeded, or a stream has failed earlier."
);

const REMEDY: &str = "; quasicryth.recover and qc -d --recover save any blocks that are intact";

pub(crate) fn exception(error: Error) -> PyErr {
    let remedy = if error.calls_for_recovery() { REMEDY } else { "" };
    exception_with(error, remedy)
}

pub(crate) fn exception_with(error: Error, remedy: &str) -> PyErr {
    let message = format!("{error}{remedy}");
    match error {
        Error::Truncated => PyEOFError::new_err(message),
        Error::InvalidOption(_) => PyValueError::new_err(message),
        Error::Io(error) if error.kind() == ErrorKind::OutOfMemory => PyMemoryError::new_err(message),
        _ => QcError::new_err(message),
    }
}

/// Turns a panic into a `QcError`. PyO3's `PanicException` does not derive from `Exception`, so it would
/// bypass most handlers and end the program.
pub(crate) fn from_panic(panic: Box<dyn Any + Send>) -> PyErr {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    QcError::new_err(format!("internal error: {}", message.unwrap_or("a panic")))
}

/// The error for a stream whose state was dropped by an earlier failure.
pub(crate) fn abandoned() -> Error {
    Error::Io(std::io::Error::other(
        "the stream cannot go on, since an earlier call failed or was interrupted",
    ))
}
