//! Finding the protected stretches of an input, and mending each.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use qc_format::SalvagedFrame;
use qc_parity::{Extent, Mended, Mender, Patches, Patchwork, Remains};

use super::gap::{self, Gap, Verdict};
use crate::{Error, Options};

/// An archive with all the damage mended that its parity reaches.
#[derive(Default)]
pub(in crate::archive) struct Restored {
    pub(super) extents: Vec<Extent>,
    patches: Patches,
    /// Where the archive is in the input.
    pub(super) bounds: Range<u64>,
    pub(super) has_parity: bool,
    /// Whether no known damage is left. This does not cover the `unprotected` ranges, which have not been
    /// decoded.
    pub(super) is_whole: bool,
    pub(super) unprotected: Vec<Range<u64>>,
}

impl Restored {
    /// The archive runs from the present position of `input` to its end.
    pub(in crate::archive) fn of(mut input: impl Read + Seek, options: &Options) -> Result<Self, Error> {
        let start = input.stream_position()?;
        let (frames, end) = (qc_parity::scan(&mut input)?, input.seek(SeekFrom::End(0))?);
        let mut restored = Self { bounds: start..end.max(start), is_whole: start < end, ..Self::default() };
        let stretches = restored.mend_all(&mut input, frames, options)?;
        let mut previous = None;
        for next in stretches.iter().map(Some).chain([None]) {
            let gap = Gap { bounds: start..end, previous, next };
            let (verdict, range) = gap.judge(&mut input, &mut restored.patches, options)?;
            restored.add_gap(verdict, range);
            next.into_iter()
                .flat_map(|next| &next.extents)
                .for_each(|extent| extent.clone().append_to(&mut restored.extents));
            restored.is_whole &= next.is_none_or(|next| next.is_whole);
            previous = next;
        }
        Ok(restored)
    }

    pub(in crate::archive) fn is_changed(&self) -> bool {
        !self.bounds.is_empty() && self.extents != [Extent::Input(self.bounds.clone())]
    }

    pub(in crate::archive) fn reader<R>(&mut self, input: R) -> Patchwork<'_, R> {
        Patchwork::new(input, &mut self.patches, &self.extents)
    }

    fn add_gap(&mut self, verdict: Verdict, range: Range<u64>) {
        match verdict {
            Verdict::Inserted => return,
            Verdict::Padding => {}
            Verdict::Frames(frames) => self.unprotected.push(frames),
            Verdict::Damaged => self.is_whole = false,
        }
        Extent::Input(range).append_to(&mut self.extents);
    }

    /// Mends each protected stretch, and returns them in order.
    ///
    /// A block may contain another protected archive, which is part of the contents and must be left alone.
    /// So the frames of parity are taken from last to first, and any that lies inside a later stretch or
    /// inside a block is skipped.
    fn mend_all(
        &mut self,
        mut input: impl Read + Seek,
        mut frames: Vec<Remains>,
        options: &Options,
    ) -> Result<Vec<Mended>, Error> {
        if frames.is_empty() {
            return Ok(Vec::new());
        }
        let bounds = self.bounds.clone();
        let blocks = Blocks::find(&mut input, bounds.start, &frames, options)?;
        frames.retain(|frame| !blocks.surround(frame.extent().end - 1));
        self.has_parity = !frames.is_empty();
        let (mut mender, mut stretches) = (
            Mender::new(input, bounds.end - bounds.start, &mut self.patches, options.simd),
            Vec::<Mended>::new(),
        );
        while let Some(frame) = frames.pop() {
            if stretches.last().is_some_and(|later| frame.extent().start >= later.found.start) {
                continue;
            }
            options.check_memory(frame.working_bytes())?;
            let floor = floor(mender.input(), &frame, &frames, bounds.start)?;
            let ceiling = stretches.last().map_or(bounds.end, |later| later.replaced.start);
            let begins_in_block = |mended: &Mended| {
                mended.found.start == mended.replaced.start && blocks.surround(mended.found.start)
            };
            stretches.extend(mender.mend(&frame, floor..ceiling)?.filter(|mended| !begins_in_block(mended)));
            options.progress.report(0);
        }
        stretches.reverse();
        Ok(stretches)
    }
}

/// The lowest position at which to search for the shards of `frame`. The limit matters because an archive
/// that is joined in front may contain identical shards.
fn floor(input: impl Read + Seek, frame: &Remains, earlier: &[Remains], start: u64) -> Result<u64, Error> {
    let origin = frame.origin().max(0) as u64;
    let previous = earlier[..earlier.partition_point(|earlier| earlier.extent().start <= origin)].last();
    let between = previous.map_or(start, Remains::end)..origin;
    Ok(match gap::frames(input, between)? {
        Some(_) => origin,
        None => previous.map_or(start, |previous| previous.extent().start),
    })
}

/// The ranges of the blocks whose headers survive, in order.
struct Blocks(Vec<Range<u64>>);

impl Blocks {
    fn find(
        mut input: impl Read + Seek,
        start: u64,
        frames: &[Remains],
        options: &Options,
    ) -> Result<Self, Error> {
        input.seek(SeekFrom::Start(start))?;
        let places = qc_format::salvage(&mut input)?.frames.into_iter().flat_map(|frame| match frame {
            SalvagedFrame::Native { blocks, .. } => blocks,
            SalvagedFrame::Qm56 { .. } => Vec::new(),
        });
        let mut blocks = Vec::new();
        for place in places {
            let block = place.position..place.position + place.len;
            let next_frame = frames.get(frames.partition_point(|frame| frame.extent().start < block.start));
            let has_parity = next_frame.is_some_and(|frame| block.contains(&frame.extent().start));
            // The header of a short frame has no checksum of its own, so its length is trusted only if the
            // frame decodes.
            if !place.is_short
                || (has_parity && gap::is_intact(&mut input, block.clone(), options).unwrap_or(false))
            {
                blocks.push(block);
            }
        }
        blocks.sort_by_key(|block| block.start);
        Ok(Self(blocks))
    }

    fn surround(&self, position: u64) -> bool {
        let earlier = &self.0[..self.0.partition_point(|block| block.start < position)];
        earlier.last().is_some_and(|block| position < block.end)
    }
}
