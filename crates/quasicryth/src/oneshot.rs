//! Whole buffers in one call.

use std::io::{Read, Write};

use crate::{Decoder, Encoder, Error, Options};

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

/// Decompresses an archive, or several joined end to end.
///
/// For an archive from a stranger, use [`decompress_with`] and set limits.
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
