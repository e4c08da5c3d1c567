//! Whole buffers in one call.

use std::io::{Read, Write};

use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::{Error, Options, Sample};

/// Compresses `data` at the default level.
///
/// # Errors
/// Only if the system refuses the memory.
pub fn compress(data: &[u8]) -> Result<Vec<u8>, Error> {
    compress_with(data, &Options::new())
}

/// Compresses `data` with `options`.
///
/// # Errors
/// If an option is invalid, or memory is short.
pub fn compress_with(data: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::with_options(Vec::new(), options)?;
    encoder.write_all(data)?;
    encoder.finish()
}

/// Compresses an array whose last axis varies fastest. The archive holds the samples' little-endian bytes.
///
/// ```
/// let ramp: Vec<u16> = (0..60_000).map(|index| index / 300 * 7 + index % 300).collect();
/// let archive = quasicryth::compress_array(&ramp, &[200, 300], &quasicryth::Options::new())?;
/// assert!(archive.len() < 2000);
/// assert_eq!(quasicryth::decompress(&archive)?[..4], [0, 0, 1, 0]);
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If the samples do not fit the shape, an option is invalid, or memory is short.
pub fn compress_array<T: Sample>(
    samples: &[T],
    shape: &[usize],
    options: &Options,
) -> Result<Vec<u8>, Error> {
    const STEP_SAMPLES: usize = 1 << 16;
    let shape: Vec<u64> = shape.iter().map(|&side| side as u64).collect();
    let mut encoder = Encoder::with_options(Vec::new(), &options.clone().array(&shape, T::DTYPE))?;
    for chunk in samples.chunks(STEP_SAMPLES) {
        encoder.write_all(&chunk.iter().flat_map(|sample| sample.little_endian()).collect::<Vec<u8>>())?;
    }
    encoder.finish()
}

/// Decompresses an archive, or several joined end to end.
///
/// For an untrusted archive, use [`decompress_with`] and set a memory limit and an output limit.
///
/// # Errors
/// If the archive is truncated, damaged or followed by anything but zeros, or memory is short.
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>, Error> {
    decompress_with(archive, &Options::new())
}

/// Decompresses an archive within the limits of `options`.
///
/// # Errors
/// As for [`decompress`], or if a limit would be exceeded.
pub fn decompress_with(archive: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut data = Vec::new();
    Decoder::with_options(archive, options).read_to_end(&mut data)?;
    Ok(data)
}
