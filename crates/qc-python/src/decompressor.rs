//! Decompressing one frame piece by piece.

use std::io::Write;
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyEOFError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasicryth::{Error, PushDecoder};

use crate::buffer::Input;
use crate::error::{abandoned, exception};
use crate::output::{self, Output};
use crate::settings::Settings;
use crate::supervisor::{Supervisor, run_here};

/// Why a call returned.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pause {
    NeedsInput,
    /// The output is full, and this much of a decoded block is left.
    Holds(usize),
    EndOfFrame,
}

#[pyclass(module = "quasicryth._native")]
pub(crate) struct Decompressor {
    supervisor: Supervisor,
    /// `None` once a call has failed. The mutex is never locked, and only makes the class `Sync`.
    decoder: Mutex<Option<PushDecoder>>,
    pause: Pause,
    #[pyo3(get)]
    unused_data: Py<PyBytes>,
}

#[pymethods]
impl Decompressor {
    #[new]
    fn new(py: Python<'_>, settings: &Settings) -> Self {
        let supervisor = Supervisor::default();
        let decoder = PushDecoder::new(&supervisor.watch(&settings.0)).single_frame();
        let unused_data = PyBytes::new(py, &[]).unbind();
        Self { supervisor, decoder: Mutex::new(Some(decoder)), pause: Pause::NeedsInput, unused_data }
    }

    fn decompress<'py>(
        &mut self,
        py: Python<'py>,
        data: Input,
        max_length: isize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (has_ended, slot) = (self.eof(), self.decoder.get_mut().unwrap_or_else(PoisonError::into_inner));
        if has_ended && !slot.as_ref().is_some_and(|decoder| decoder.may_go_on_with(data.as_ref())) {
            return Err(PyEOFError::new_err("the end of the frame has already been reached"));
        }
        let mut decoder = slot.take().ok_or_else(|| exception(abandoned()))?;
        let room = usize::try_from(max_length).unwrap_or(usize::MAX);
        let is_decoded = matches!(self.pause, Pause::Holds(len) if len > room);
        let contents = output::collect(py, if is_decoded { room } else { 0 }, |output| {
            let work = || {
                decoder.push(data.as_ref())?;
                drain(&mut decoder, room, output)
            };
            let pause = if is_decoded { run_here(py, work) } else { self.supervisor.run(py, work) };
            self.pause = pause?.map_err(exception)?;
            Ok(())
        })?;
        let unused = if self.pause == Pause::EndOfFrame { decoder.unused() } else { &[] };
        self.unused_data = output::join(py, &[unused])?.unbind();
        *slot = Some(decoder);
        Ok(contents)
    }

    #[getter]
    fn eof(&self) -> bool {
        self.pause == Pause::EndOfFrame
    }

    #[getter]
    fn needs_input(&self) -> bool {
        self.pause == Pause::NeedsInput
    }
}

/// Moves up to `room` bytes to `output`. It then looks at what is pending, so that it returns the exact
/// reason for stopping.
fn drain(decoder: &mut PushDecoder, mut room: usize, output: &mut Output<'_>) -> Result<Pause, Error> {
    loop {
        let block = match decoder.pending()? {
            None => return Ok(Pause::NeedsInput),
            Some([]) => return Ok(Pause::EndOfFrame),
            Some(block) if room == 0 => return Ok(Pause::Holds(block.len())),
            Some(block) => block,
        };
        let len = output.write(&block[..block.len().min(room)])?;
        decoder.consume(len);
        room -= len;
    }
}
