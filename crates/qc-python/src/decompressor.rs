//! Decompressing one frame piece by piece.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyEOFError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasicryth::Decoder;

use crate::buffer::Input;
use crate::error::{abandoned, exception, would_block};
use crate::output::{self, Output};
use crate::settings::Settings;
use crate::supervisor::{Supervisor, run_here};

/// The input that the decoder has yet to read. It lends its reader only immutably.
#[derive(Default)]
struct Feed(RefCell<VecDeque<u8>>);

impl Feed {
    fn push(&self, bytes: &[u8]) -> io::Result<()> {
        let mut queue = self.0.borrow_mut();
        queue.try_reserve(bytes.len())?;
        queue.write_all(bytes)
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let queue = self.0.get_mut();
        if queue.is_empty() && !buffer.is_empty() {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        queue.read(buffer)
    }
}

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
    /// `None` after the frame, or once a call has been stopped. The mutex is never locked: it makes the class `Sync`.
    decoder: Mutex<Option<Decoder<Feed>>>,
    pause: Pause,
    #[pyo3(get)]
    unused_data: Py<PyBytes>,
}

#[pymethods]
impl Decompressor {
    #[new]
    fn new(py: Python<'_>, settings: &Settings) -> Self {
        let supervisor = Supervisor::default();
        let decoder = Decoder::with_options(Feed::default(), &supervisor.watch(&settings.0)).single_frame();
        let unused_data = PyBytes::new(py, &[]).unbind();
        Self { supervisor, decoder: Mutex::new(Some(decoder)), pause: Pause::NeedsInput, unused_data }
    }

    fn decompress<'py>(
        &mut self,
        py: Python<'py>,
        data: Input,
        max_length: isize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        if self.eof() {
            return Err(PyEOFError::new_err("the end of the frame has already been reached"));
        }
        let slot = self.decoder.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut decoder = slot.take().ok_or_else(|| exception(abandoned()))?;
        let room = usize::try_from(max_length).unwrap_or(usize::MAX);
        let is_decoded = matches!(self.pause, Pause::Holds(len) if len > room);
        let contents = output::collect(py, if is_decoded { room } else { 0 }, |output| {
            let work = || {
                decoder.get_ref().push(data.as_ref())?;
                drain(&mut decoder, room, output)
            };
            let pause = if is_decoded { run_here(py, work) } else { self.supervisor.run(py, work) };
            self.pause = pause?.map_err(|error| exception(error.into()))?;
            Ok(())
        })?;
        if self.pause == Pause::EndOfFrame {
            let unread = decoder.into_inner().0.into_inner();
            self.unused_data = output::join(py, &<[_; 2]>::from(unread.as_slices()))?.unbind();
        } else {
            *slot = Some(decoder);
        }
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

/// Moves up to `room` bytes to `output`. It looks beyond them, so that the reason for stopping is exact.
fn drain(decoder: &mut Decoder<Feed>, mut room: usize, output: &mut Output<'_>) -> io::Result<Pause> {
    loop {
        let block = match decoder.fill_buf() {
            Ok([]) => return Ok(Pause::EndOfFrame),
            Ok(block) if room == 0 => return Ok(Pause::Holds(block.len())),
            Ok(block) => block,
            Err(error) if would_block(&error) => return Ok(Pause::NeedsInput),
            Err(error) => return Err(error),
        };
        let len = output.write(&block[..block.len().min(room)])?;
        decoder.consume(len);
        room -= len;
    }
}
