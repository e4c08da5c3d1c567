//! Whole buffers in one call.

use std::io::{BufRead, Cursor, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasicryth::{Decoder, Encoder, Error, SeekableDecoder};

use crate::buffer::Input;
use crate::error::exception;
use crate::output;
use crate::settings::Settings;
use crate::supervisor::{Supervisor, run_here};

#[pyfunction]
pub(crate) fn compress<'py>(
    py: Python<'py>,
    data: Input,
    settings: &Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    let (data, supervisor) = (data.as_ref(), Supervisor::default());
    let options = supervisor.watch(&settings.0);
    output::collect(py, 0, |output| {
        let encode = || {
            let mut encoder = Encoder::with_options(output, &options)?;
            encoder.write_all(data)?;
            encoder.finish().map(drop)
        };
        supervisor.run_sized(py, data.len(), encode)?.map_err(exception)
    })
}

#[pyfunction]
pub(crate) fn decompress<'py>(
    py: Python<'py>,
    data: Input,
    settings: &Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    let (archive, supervisor) = (data.as_ref(), Supervisor::default());
    let options = supervisor.watch(&settings.0);
    // The index is read only to size the result. Its other errors are left to the decoder, which checks
    // everything and gives better messages.
    let measure =
        || SeekableDecoder::with_options(Cursor::new(archive), &options).map(|index| index.original_len());
    let expected = match run_here(py, measure)? {
        Err(error @ Error::OutputLimit { .. }) => return Err(exception(error)),
        measured => measured.ok().and_then(|len| usize::try_from(len).ok()),
    };
    output::collect(py, expected.unwrap_or(0), |output| {
        let decode = || {
            let mut decoder = Decoder::with_options(archive, &options);
            while let block @ [_, ..] = decoder.fill_buf()? {
                let len = output.write(block)?;
                decoder.consume(len);
            }
            Ok(())
        };
        supervisor.run_sized(py, expected.unwrap_or(usize::MAX), decode)?.map_err(exception)
    })
}
