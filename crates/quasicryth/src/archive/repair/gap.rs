//! Judging the bytes that lie before, between and after the protected stretches.

use std::io::{self, BufReader, Read, Seek};
use std::ops::Range;
use std::slice;

use qc_format::SalvagedFrame;
use qc_parity::{Extent, Mended, Patches, Patchwork};

use crate::archive::recovery::recover_blocks;
use crate::{Decoder, Error, Options, list};

/// The bytes between two protected stretches, or between a stretch and an end of the input.
pub(super) struct Gap<'stretches> {
    pub(super) bounds: Range<u64>,
    pub(super) previous: Option<&'stretches Mended>,
    pub(super) next: Option<&'stretches Mended>,
}

pub(super) enum Verdict {
    /// Zeros after a frame, or an empty gap.
    Padding,
    /// Frames that have no parity, and whose headers are sound. The range excludes any leading zeros.
    Frames(Range<u64>),
    /// Foreign bytes that hold no part of an archive. They are left out of the repaired archive.
    Inserted,
    Damaged,
}

impl Gap<'_> {
    /// Classifies the gap, and returns its range in the input.
    pub(super) fn judge(
        &self,
        mut input: impl Read + Seek,
        patches: &mut Patches,
        options: &Options,
    ) -> Result<(Verdict, Range<u64>), Error> {
        let start = self.previous.map_or(self.bounds.start, |previous| previous.replaced.end);
        let range = start..self.next.map_or(self.bounds.end, |next| next.replaced.start).max(start);
        // A frame of parity that was cut short may have another archive where its end should be.
        let lost_end = self.previous.map_or(start, |previous| previous.found.end)..start;
        if self.previous.is_some_and(|previous| previous.is_whole)
            && has_records(&mut input, lost_end.clone())?
        {
            return Ok((Verdict::Damaged, lost_end.start..range.end));
        }
        let follows_frame = self.previous.is_some() && lost_end.is_empty();
        if range.is_empty()
            || (follows_frame && leading_zeros(&mut input, range.clone())? == range.end - range.start)
        {
            return Ok((Verdict::Padding, range));
        }
        let frames = frames(&mut input, range.clone())?
            .filter(|frames| self.previous.is_some() || frames.start == range.start);
        let stretches = || self.previous.into_iter().chain(self.next);
        let may_discard = stretches().count() > 0 && stretches().all(|stretch| stretch.is_whole);
        let is_inserted =
            may_discard && self.is_inserted(input, range.clone(), frames.is_some(), patches, options)?;
        Ok((
            if is_inserted { Verdict::Inserted } else { frames.map_or(Verdict::Damaged, Verdict::Frames) },
            range,
        ))
    }

    /// Whether `range` holds only inserted bytes. An insertion into the first shard of the next stretch
    /// leaves the beginning of that stretch in the gap. So records in the gap indicate another archive only
    /// if the mended stretch does not begin with the same records.
    fn is_inserted(
        &self,
        mut input: impl Read + Seek,
        range: Range<u64>,
        is_framed: bool,
        patches: &mut Patches,
        options: &Options,
    ) -> Result<bool, Error> {
        let Some(next) = self.next.filter(|next| next.found.start > next.replaced.start) else {
            return Ok(!is_framed && !has_records(input, range)?);
        };
        let (mut ours, mut theirs, len) = (Vec::new(), Vec::new(), next.found.start - next.replaced.start);
        Patchwork::new(&mut input, patches, &next.extents).take(len).read_to_end(&mut ours)?;
        with_part(&mut input, range.clone(), |part| part.take(len).read_to_end(&mut theirs))?;
        let shared = range.start
            ..range.start
                + ours.iter().zip(&theirs).take_while(|(ours, theirs)| ours == theirs).count() as u64;
        Ok(!(is_framed && shared == range)
            && count_long_blocks(&mut input, range.clone())?
                == count_long_blocks(&mut input, shared.clone())?
            && recoverable_bytes(&mut input, range, options)? == recoverable_bytes(input, shared, options)?)
    }
}

/// Calls `read` with a reader that sees only `range` of the input.
fn with_part<R: Read + Seek, T>(
    input: R,
    range: Range<u64>,
    read: impl FnOnce(BufReader<Patchwork<'_, R>>) -> T,
) -> T {
    let extent = Extent::Input(range.start..range.end.max(range.start));
    read(BufReader::new(Patchwork::new(input, &mut Patches::default(), slice::from_ref(&extent))))
}

/// `range` without its leading zeros, if the headers show that the rest consists of whole frames.
pub(super) fn frames(mut input: impl Read + Seek, range: Range<u64>) -> Result<Option<Range<u64>>, Error> {
    let frames = range.start + leading_zeros(&mut input, range.clone())?..range.end;
    match with_part(input, frames.clone(), |part| list(part)) {
        Err(error @ Error::Io(_)) => Err(error),
        listing => Ok(listing.ok().map(|_| frames)),
    }
}

/// Whether the frames in `range` decode, and their sections are sound.
pub(super) fn is_intact(
    input: impl Read + Seek,
    range: Range<u64>,
    options: &Options,
) -> Result<bool, Error> {
    let decoded = with_part(input, range, |part| {
        io::copy(&mut Decoder::with_options(part, options).check_sections(), &mut io::sink())
    });
    match decoded.map_err(Error::from) {
        Err(error) if !error.calls_for_recovery() => Err(error),
        decoded => Ok(decoded.is_ok()),
    }
}

fn leading_zeros(input: impl Read + Seek, range: Range<u64>) -> io::Result<u64> {
    with_part(input, range, |part| {
        part.bytes()
            .take_while(|byte| !matches!(byte, Ok(1..)))
            .try_fold(0, |zeros, byte| byte.map(|_| zeros + 1))
    })
}

fn has_records(mut input: impl Read + Seek, range: Range<u64>) -> io::Result<bool> {
    let range = range.start + leading_zeros(&mut input, range.clone())?..range.end;
    Ok(!with_part(input, range, |part| qc_format::salvage(part))?.frames.is_empty())
}

/// Counts the blocks outside short frames. Their headers have checksums, so they are certainly blocks even if
/// they do not decode.
fn count_long_blocks(input: impl Read + Seek, range: Range<u64>) -> io::Result<usize> {
    let count = |frame: &SalvagedFrame| match frame {
        SalvagedFrame::Native { blocks, .. } => blocks.iter().filter(|place| !place.is_short).count(),
        SalvagedFrame::Qm56 { .. } => 0,
    };
    Ok(with_part(input, range, |part| qc_format::salvage(part))?.frames.iter().map(count).sum())
}

fn recoverable_bytes(input: impl Read + Seek, range: Range<u64>, options: &Options) -> Result<u64, Error> {
    match with_part(input, range, |part| recover_blocks(part, io::sink(), options)) {
        Err(error @ Error::Io(_)) => Err(error),
        recovery => Ok(recovery.map_or(0, |recovery| recovery.recovered_bytes)),
    }
}
