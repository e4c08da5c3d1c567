//! The native half of `RawReader`, the raw file that reads an archive's contents.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasicryth::{Columns, Error};

use crate::buffer::Destination;
use crate::contents::Contents;
use crate::error::exception;
use crate::output;
use crate::settings::Settings;
use crate::supervisor::{Supervisor, run_here};

#[pyclass(module = "quasicryth._native")]
pub(crate) struct Reader {
    supervisor: Supervisor,
    /// The mutex is never locked, and only makes the class `Sync`.
    contents: Mutex<Contents>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(source: Py<PyAny>, is_seekable: bool, settings: &Settings) -> Self {
        let supervisor = Supervisor::default();
        let contents = Contents::new(source, is_seekable, supervisor.clone(), &settings.0);
        Self { supervisor, contents: Mutex::new(contents) }
    }

    /// Selects columns of a table. It must be called before any read, and only on a reader that is not
    /// seekable.
    fn select(&mut self, names: Vec<Vec<u8>>, delimiter: Option<u8>) {
        self.contents().select(delimiter.into_iter().fold(Columns::new(names), Columns::delimiter));
    }

    fn readinto(&mut self, py: Python<'_>, mut buffer: Destination) -> PyResult<usize> {
        let contents = self.contents();
        let held = contents.held().map_err(exception)?;
        if held.is_empty() && buffer.len() > 0 {
            return self.run(py, |contents| contents.read(&mut buffer));
        }
        let len = output::copy(py, held.len().min(buffer.len()), || buffer.put(0, held));
        contents.position += len as u64;
        Ok(len)
    }

    fn readall<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let expected = usize::try_from(self.run(py, Contents::estimate_rest)?).unwrap_or(usize::MAX);
        output::collect(py, expected, |output| self.run(py, |contents| contents.copy_rest(output)))
    }

    /// Moves to `position`, or to the end if that comes first. Nothing is decoded until it is read.
    fn seek(&mut self, py: Python<'_>, position: u64) -> PyResult<u64> {
        let position =
            if self.contents().reaches(position) { position } else { position.min(self.size(py)?) };
        self.contents().position = position;
        Ok(position)
    }

    fn tell(&mut self) -> u64 {
        self.contents().position
    }

    fn size(&mut self, py: Python<'_>) -> PyResult<u64> {
        self.contents().known_len().map_or_else(|| self.run(py, Contents::len), Ok)
    }

    /// Stops the threads that read ahead, and frees their blocks.
    fn close(&mut self, py: Python<'_>) -> PyResult<()> {
        let contents = self.contents();
        run_here(py, || contents.abandon())
    }
}

impl Reader {
    fn contents(&mut self) -> &mut Contents {
        self.contents.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Contents) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let (supervisor, contents) = (self.supervisor.clone(), self.contents());
        let start = contents.position;
        match supervisor.run(py, || work(contents)) {
            Ok(outcome) => outcome.map_err(exception),
            Err(stop) => {
                // Nothing was delivered, so the read can be retried if the file is seekable.
                contents.position = start;
                self.close(py)?;
                supervisor.reset();
                Err(stop)
            }
        }
    }
}
