//! A Python file as a reader for a helper thread.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use pyo3::prelude::*;

use crate::buffer::Input;
use crate::supervisor::Supervisor;

/// Reads start short after a seek, which suits reading the index, and double while reading is sequential.
const MIN_CHUNK_BYTES: usize = 8 << 10;
const MAX_CHUNK_BYTES: usize = 1 << 20;

/// Reads through a `Source` object of the Python package. Each reader has its own position, so several can
/// share a file.
pub(crate) struct Source {
    file: Arc<Py<PyAny>>,
    supervisor: Supervisor,
    position: u64,
    chunk: Vec<u8>,
    chunk_start: u64,
    /// Whether to fail with `WouldBlock` instead of reading more from the file, which could block if it is a
    /// pipe.
    pub(crate) is_paused: Cell<bool>,
}

impl Source {
    pub(crate) fn new(file: Arc<Py<PyAny>>, supervisor: Supervisor) -> Self {
        Self { file, supervisor, position: 0, chunk: Vec::new(), chunk_start: 0, is_paused: Cell::new(false) }
    }

    fn fetch(&mut self) {
        let (file, position) = (self.file.clone(), self.position);
        let goes_on = position == self.chunk_start + self.chunk.len() as u64;
        let len = if goes_on { 2 * self.chunk.len() } else { 0 }.clamp(MIN_CHUNK_BYTES, MAX_CHUNK_BYTES);
        self.chunk = self.supervisor.ask(move |py| {
            let chunk: Input = file.bind(py).call_method1("read_at", (position, len))?.extract()?;
            Ok(chunk.as_ref().to_vec())
        });
        self.chunk_start = position;
    }

    fn len(&self) -> u64 {
        let file = self.file.clone();
        self.supervisor.ask(move |py| file.bind(py).call_method0("size")?.extract())
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let held = self.chunk_start..self.chunk_start + self.chunk.len() as u64;
        if buffer.is_empty() {
            return Ok(0);
        }
        if !held.contains(&self.position) {
            if self.is_paused.get() {
                return Err(io::ErrorKind::WouldBlock.into());
            }
            self.fetch();
        }
        let len = (&self.chunk[(self.position - self.chunk_start) as usize..]).read(buffer)?;
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.len().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
