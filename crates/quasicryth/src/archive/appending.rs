//! Finding what an archive lacks before another frame can be appended to it.

use std::io::{BufReader, Read, Seek, SeekFrom};

use qc_format::FrameWriter;

use super::frames::{Archive, Item};
use super::locate::Located;
use super::span::{self, Span};
use crate::{Error, Options};

/// How an archive ends.
#[doc(hidden)]
#[derive(Debug)]
pub struct Ending {
    /// The length of its contents.
    pub original_len: u64,
    /// The missing bytes of the last frame's end record, as after a crash. Empty if the archive is whole.
    pub missing: Vec<u8>,
}

/// Finds how the archive that fills `input` ends. `options` are used to decode and check the last block of an
/// unfinished frame.
///
/// # Errors
/// If `input` fails, or the archive cannot be completed by appending bytes.
#[doc(hidden)]
pub fn ending(mut input: impl Read + Seek, options: &Options) -> Result<Ending, Error> {
    input.rewind()?;
    let located = Located::read(&mut input)?;
    let original_len = located.original_len();
    let Some(fault) = located.fault else { return Ok(Ending { original_len, missing: Vec::new() }) };
    if !matches!(fault.error, Error::Truncated) {
        return Err(fault.error);
    }
    let (mut missing, mut present) = (end_record(&mut input, fault.position)?, Vec::new());
    input.seek(SeekFrom::Start(fault.position))?;
    input.by_ref().take(missing.len() as u64).read_to_end(&mut present)?;
    if present.len() == missing.len() || !missing.starts_with(&present) {
        return Err(Error::Truncated);
    }
    check_last_block(input, &located.spans, options)?;
    Ok(Ending { original_len, missing: missing.split_off(present.len()) })
}

/// The end record that the frame whose last block ends at `position` should have. It is empty for a kind of
/// frame that has no end record.
fn end_record(mut input: impl Read + Seek, position: u64) -> Result<Vec<u8>, Error> {
    input.rewind()?;
    let (mut archive, mut frame) = (Archive::new(BufReader::new(input)), None);
    while archive.input.position < position {
        let item = archive.skip_item()?.ok_or(Error::Truncated)?;
        let header = if let Item::Entry(entry) = &item { entry.block_header() } else { None };
        match header.filter(|header| !header.is_short()) {
            Some(header) => {
                frame = frame.filter(|_| header.offset > 0);
                frame.get_or_insert_with(FrameWriter::new).adopt(header).map_err(Error::from_format)?;
            }
            None => frame = None,
        }
    }
    let mut record = Vec::new();
    frame.map(|frame| frame.finish(&mut record)).transpose()?;
    Ok(record)
}

/// After a power cut, a file can have its full length although its last bytes were never written. A block
/// that `options` cannot decode, for lack of a dictionary or of memory, is assumed to be sound.
fn check_last_block(input: impl Read + Seek, spans: &[Span], options: &Options) -> Result<(), Error> {
    span::decode(input, &spans[spans.len() - 1..], options, |_, outcome| match outcome {
        Err(error @ (Error::Damaged(_) | Error::Io(_))) => Err(error),
        _ => Ok(()),
    })
}
