//! Compressing piece by piece.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasicryth::{Error, Options, PushEncoder};

use crate::buffer::Input;
use crate::error::{abandoned, exception};
use crate::output;
use crate::settings::Settings;
use crate::supervisor::Supervisor;

/// Any write to the encoder may code a block, and so needs a helper thread. To save threads, short writes are
/// gathered up to this length.
const MAX_PENDING_BYTES: usize = 1 << 20;

/// What follows the input of a call.
#[derive(Clone, Copy)]
enum Then {
    More,
    EndBlock,
    EndFrame,
}

#[pyclass(module = "quasicryth._native")]
pub(crate) struct Compressor {
    supervisor: Supervisor,
    options: Options,
    /// `None` once a call has failed. The mutex is never locked, and only makes the class `Sync`.
    encoder: Mutex<Option<PushEncoder>>,
    pending: Vec<u8>,
    /// How many bytes the encoder has been given since it was last flushed.
    unflushed: usize,
}

#[pymethods]
impl Compressor {
    #[new]
    fn new(settings: &Settings) -> PyResult<Self> {
        let supervisor = Supervisor::default();
        let options = supervisor.watch(&settings.0);
        let encoder = PushEncoder::new(&options).map_err(exception)?;
        Ok(Self {
            supervisor,
            options,
            encoder: Mutex::new(Some(encoder)),
            pending: Vec::new(),
            unflushed: 0,
        })
    }

    fn compress<'py>(&mut self, py: Python<'py>, data: Input) -> PyResult<Bound<'py, PyBytes>> {
        let data = data.as_ref();
        if self.encoder().is_some() && self.pending.len() + data.len() < MAX_PENDING_BYTES {
            output::append(&mut self.pending, data)?;
            return Ok(PyBytes::new(py, &[]));
        }
        self.encode(py, data, Then::More)
    }

    fn end_block<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.encode(py, &[], Then::EndBlock)
    }

    fn end_frame<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.encode(py, &[], Then::EndFrame)
    }
}

impl Compressor {
    fn encoder(&mut self) -> &mut Option<PushEncoder> {
        self.encoder.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn encode<'py>(&mut self, py: Python<'py>, data: &[u8], then: Then) -> PyResult<Bound<'py, PyBytes>> {
        // The encoder is put back only on success, so that a frame with missing data never gets its end
        // record.
        let mut encoder = self.encoder().take().ok_or_else(|| exception(abandoned()))?;
        let bytes = self.unflushed.saturating_add(self.pending.len() + data.len());
        let work = || -> Result<_, Error> {
            let mut coded = Vec::new();
            for mut unread in [&self.pending[..], data] {
                while !unread.is_empty() {
                    unread = &unread[encoder.push(unread)?..];
                    pull(&mut encoder, &mut coded)?;
                }
            }
            match then {
                Then::More => {}
                Then::EndBlock => encoder.flush()?,
                Then::EndFrame => encoder.finish()?,
            }
            pull(&mut encoder, &mut coded)?;
            Ok((
                coded,
                if matches!(then, Then::EndFrame) { PushEncoder::new(&self.options)? } else { encoder },
            ))
        };
        let (coded, encoder) = self.supervisor.run_sized(py, bytes, work)?.map_err(exception)?;
        let coded = output::join(py, &[&coded])?;
        self.pending.clear();
        self.unflushed = if matches!(then, Then::More) { bytes } else { 0 };
        *self.encoder() = Some(encoder);
        Ok(coded)
    }
}

fn pull(encoder: &mut PushEncoder, coded: &mut Vec<u8>) -> Result<(), Error> {
    while let bytes @ [_, ..] = encoder.pending()? {
        let len = bytes.len();
        output::append(coded, bytes)?;
        encoder.consume(len);
    }
    Ok(())
}
