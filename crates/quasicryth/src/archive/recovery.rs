use std::io::{Read, Seek, SeekFrom, Write};

use qc_format::SalvagedFrame;

use super::entry::Entry;
use super::frames::Archive;
use super::repair::Restored;
use super::span::{self, Source, Span};
use crate::{Error, Options};

/// A stretch of the contents that could not be recovered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// Where it starts in the original. An earlier loss of unknown length is counted as 0 bytes.
    pub start: u64,
    /// Its length, or `None` if the end of its frame is missing. In that case it may be that nothing was
    /// lost.
    pub len: Option<u64>,
}

/// What [`recover`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The bytes written.
    pub recovered_bytes: u64,
    /// The parts of the contents that were left out, in order.
    pub losses: Vec<Loss>,
    /// Whether any damage was seen, even if nothing was lost by it.
    pub is_damaged: bool,
}

/// Writes the contents of every intact block of a damaged archive to `output`, in order. Damaged blocks are
/// left out, with no filler in their place. It needs no frame header, index or end record. From a block that
/// was flushed piece by piece, it writes the pieces before the damage.
///
/// If the archive has parity, the damage that [`repair`](crate::repair) can mend is mended first.
///
/// ```
/// let mut archive = quasicryth::compress(b"some text")?;
/// archive[..4].fill(0xFF);
/// let mut text = Vec::new();
/// let recovery = quasicryth::recover(std::io::Cursor::new(archive), &mut text, &Default::default())?;
/// assert!(text == b"some text" && recovery.is_damaged && recovery.losses.is_empty());
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If `input` or `output` fails, a limit would be exceeded, the dictionary is missing or wrong, or there is no trace of an archive.
pub fn recover(
    mut input: impl Read + Seek,
    output: impl Write,
    options: &Options,
) -> Result<Recovery, Error> {
    let mut restored = Restored::of(&mut input, options)?;
    let recovery = recover_blocks(restored.reader(input), output, options)?;
    Ok(Recovery { is_damaged: recovery.is_damaged || restored.is_changed(), ..recovery })
}

/// Like [`recover`], without using parity.
pub(super) fn recover_blocks(
    mut input: impl Read + Seek,
    mut output: impl Write,
    options: &Options,
) -> Result<Recovery, Error> {
    let start = input.stream_position()?;
    let salvage = qc_format::salvage(&mut input)?;
    if salvage.frames.is_empty() {
        input.seek(SeekFrom::Start(start))?;
        // The ordinary reader says what is wrong. An archive of nothing but sections is sound, and has no entry.
        if Archive::new(&mut input).next_entry()?.is_some() {
            return Err(Error::NotAnArchive { looks_like: None });
        }
    }
    let (spans, mut losses) = lay_out(&salvage.frames);
    let (mut recovered_bytes, mut unmet) = (0, None);
    options.check_output_len(spans.iter().map(|span| span.contents.end - span.contents.start).sum())?;
    span::process(input, &spans, options, Entry::decode_intact, |Span { contents, source }, outcome| {
        // The header of a short frame or of QM56 has no checksum of its own, so its demand for memory, a
        // dictionary or a method may itself be the result of damage.
        let is_unchecked = !matches!(source, Source::Block(place) if !place.is_short);
        match outcome {
            Ok(block) => {
                output.write_all(&block)?;
                recovered_bytes += block.len() as u64;
                let start = contents.start.saturating_add(block.len() as u64);
                losses
                    .extend((start < contents.end).then(|| Loss { start, len: Some(contents.end - start) }));
            }
            Err(error) if is_damage(&error, is_unchecked) => {
                losses.push(Loss { start: contents.start, len: Some(contents.end - contents.start) });
                if matches!(error, Error::MissingDictionary { .. } | Error::WrongDictionary { .. }) {
                    unmet = Some(error);
                }
            }
            Err(error) => return Err(error),
        }
        Ok(())
    })?;
    if let Some(error) = unmet.filter(|_| recovered_bytes == 0) {
        return Err(error);
    }
    let is_damaged = salvage.is_damaged || !losses.is_empty();
    Ok(Recovery { recovered_bytes, losses: merged(losses), is_damaged })
}

fn is_damage(error: &Error, is_header_unchecked: bool) -> bool {
    match error {
        Error::Damaged(_) | Error::Truncated => true,
        Error::MemoryLimit { .. }
        | Error::Unsupported(_)
        | Error::MissingDictionary { .. }
        | Error::WrongDictionary { .. } => is_header_unchecked,
        _ => false,
    }
}

/// Where the surviving entries belong in the joined contents, and the gaps between them.
fn lay_out(frames: &[SalvagedFrame]) -> (Vec<Span>, Vec<Loss>) {
    let (mut spans, mut losses) = (Vec::new(), Vec::new());
    let mut end: u64 = 0;
    for frame in frames {
        let base = end;
        let mut reach = |offset: u64, len: u64| {
            let start = base.saturating_add(offset).max(end);
            losses.extend((start > end).then_some(Loss { start: end, len: Some(start - end) }));
            end = start.saturating_add(len);
            start..end
        };
        match *frame {
            SalvagedFrame::Native { ref blocks, original_len } => {
                for &place in blocks {
                    spans.push(Span {
                        contents: reach(place.offset, place.original_len),
                        source: Source::Block(place),
                    });
                }
                let start = reach(original_len.unwrap_or(0), 0).start;
                losses.extend(original_len.is_none().then_some(Loss { start, len: None }));
            }
            SalvagedFrame::Qm56 { position, original_len } => {
                spans.push(Span { contents: reach(0, original_len), source: Source::Qm56 { position } });
            }
        }
    }
    (spans, losses)
}

/// Sorts the losses, and merges adjacent ones of known length.
fn merged(mut losses: Vec<Loss>) -> Vec<Loss> {
    losses.sort_by_key(|loss| (loss.start, loss.len));
    losses.dedup_by(|next, last| match (&mut last.len, next.len) {
        (Some(len), Some(more)) if last.start + *len == next.start => {
            *len += more;
            true
        }
        _ => false,
    });
    losses
}
