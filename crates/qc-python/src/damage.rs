//! Archives that are unfinished or damaged.

use std::sync::Arc;

use pyo3::prelude::*;
use quasicryth::Error;

use crate::callback::transfer;
use crate::error::{exception, exception_with};
use crate::settings::Settings;
use crate::source::Source;
use crate::supervisor::Supervisor;

/// Its start, and its length if that is known.
type Loss = (u64, Option<u64>);

/// The length of the contents and the bytes that would finish the last frame, or `None` if it is no archive.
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

/// The bytes that were passed to `write`, the losses, and whether there was any damage.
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

/// Whether the archive is now whole, was changed and has parity, the parts that were rebuilt, and the bytes that were discarded.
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
