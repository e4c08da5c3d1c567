//! A Python function as a writer for a helper thread.

use std::io::{self, Write};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasicryth::Options;

use crate::settings::Settings;
use crate::source::Source;
use crate::supervisor::Supervisor;

const MAX_CHUNK_BYTES: usize = 1 << 20;

/// Runs `work` on a helper thread, reading from `source` and writing to the function `write`.
pub(crate) fn transfer<T: Send>(
    py: Python<'_>,
    source: Py<PyAny>,
    write: Py<PyAny>,
    settings: &Settings,
    work: impl FnOnce(Source, Callback, &Options) -> T + Send,
) -> PyResult<T> {
    let supervisor = Supervisor::default();
    let (source, options) =
        (Source::new(Arc::new(source), supervisor.clone()), supervisor.watch(&settings.0));
    let output = Callback { write: Arc::new(write), supervisor: supervisor.clone() };
    supervisor.run(py, || work(source, output, &options))
}

pub(crate) struct Callback {
    write: Arc<Py<PyAny>>,
    supervisor: Supervisor,
}

impl Write for Callback {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (write, len) = (self.write.clone(), bytes.len().min(MAX_CHUNK_BYTES));
        let chunk = bytes[..len].to_vec();
        self.supervisor.ask(move |py| write.call1(py, (PyBytes::new(py, &chunk),)).map(drop));
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
