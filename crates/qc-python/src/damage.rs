//! Archives that are unfinished or damaged.

use std::sync::Arc;

use pyo3::prelude::*;
use quasicryth::Error;

use crate::callback::transfer;
use crate::error::{exception, exception_with};
use crate::settings::Settings;
use crate::source::Source;
use crate::supervisor::Supervisor;

/// The start of a lost range, and its length if that is known.
type Loss = (u64, Option<u64>);

/// Returns the length of the contents and the bytes that would finish the last frame, or `None` if `source`
/// is not an archive.
#[pyfunction]
pub(crate) fn ending(
    py: Python<'_>,
    source: Py<PyAny>,
    settings: &Settings,
) -> PyResult<Option<(u64, Vec<u8>)>> {
    let supervisor = Supervisor::default();
    let (mut source, options) =
        (Source::new(Arc::new(source), supervisor.clone()), supervisor.watch(&settings.0));
    match supervisor.run(py, || quasicryth::ending(&mut source, &options))? {
        Ok(ending) => Ok(Some((ending.original_len, ending.missing))),
        Err(Error::NotAnArchive { .. }) => Ok(None),
        Err(error) => Err(exception(error)),
    }
}

/// Returns the number of bytes passed to `write`, the losses, and whether there was any damage.
#[pyfunction]
pub(crate) fn recover(
    py: Python<'_>,
    source: Py<PyAny>,
    write: Py<PyAny>,
    settings: &Settings,
) -> PyResult<(u64, Vec<Loss>, bool)> {
    let recovery = transfer(py, source, write, settings, quasicryth::recover)?;
    let recovery = recovery.map_err(|error| exception_with(error, ""))?;
    let losses = recovery.losses.iter().map(|loss| (loss.start, loss.len)).collect();
    Ok((recovery.recovered_bytes, losses, recovery.is_damaged))
}

/// The fields of Python's `Repair`: `is_whole`, `is_changed`, `has_parity`, `rebuilt` and `discarded_bytes`.
type Repair = (bool, bool, bool, Vec<(u64, u64)>, u64);

#[pyfunction]
pub(crate) fn repair(
    py: Python<'_>,
    source: Py<PyAny>,
    write: Py<PyAny>,
    settings: &Settings,
) -> PyResult<Repair> {
    let repair = transfer(py, source, write, settings, quasicryth::repair)?.map_err(exception)?;
    let rebuilt = repair.rebuilt.iter().map(|part| (part.start, part.end)).collect();
    Ok((repair.is_whole, repair.is_changed, repair.has_parity, rebuilt, repair.discarded_bytes))
}

#[pyfunction]
pub(crate) fn add_parity(
    py: Python<'_>,
    source: Py<PyAny>,
    write: Py<PyAny>,
    settings: &Settings,
) -> PyResult<()> {
    transfer(py, source, write, settings, quasicryth::add_parity)?.map_err(exception)
}
