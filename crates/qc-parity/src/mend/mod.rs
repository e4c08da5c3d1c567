//! Restoring a stretch and its frame of parity from what is left of them.

mod records;
mod shards;

use std::collections::BTreeSet;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use self::shards::Placed;
use crate::code;
use crate::group::Group;
use crate::patchwork::{Extent, MAX_HELD_BYTES, Patches, Patchwork};
use crate::scan::Remains;

/// How far from its expected place a group is looked for, on either side.
const MAX_SHIFT_BYTES: i64 = 16 << 20;

/// All the searches together may read this many times the input's length plus [`MAX_SHIFT_BYTES`]. That
/// bounds the work that crafted records can ask for.
const MAX_PASSES: u64 = 16;

/// A stretch and its frame, as far as they could be restored.
#[derive(Debug)]
pub struct Mended {
    /// The stretch and its frame. Parts that could not be restored are included as the input has them.
    pub extents: Vec<Extent>,
    /// Whether `extents` are exactly the bytes that were first written.
    pub is_whole: bool,
    /// The range of the input from the first to the last byte that surely belongs to the stretch or its
    /// frame.
    pub found: Range<u64>,
    /// The range of the input that `extents` replace, assuming that no bytes were dropped or inserted outside
    /// `found`.
    pub replaced: Range<u64>,
}

/// Mends the stretches of one input.
#[derive(Debug)]
pub struct Mender<'patches, R> {
    input: R,
    patches: &'patches mut Patches,
    has_simd: bool,
    /// How many more bytes the searches may read.
    budget: u64,
}

impl Mended {
    /// Joins the `placed` groups into the stretch, without its frame. The stretch begins at `floor` or later.
    /// A group that was not mended stays as the input has it.
    fn of(frame: &Remains, placed: Vec<(Group, Placed)>, floor: u64) -> Self {
        let within = |position: i64| (position.max(0) as u64).clamp(floor, frame.extent().start);
        let origin =
            placed.first().map_or(frame.origin(), |(group, found)| found.extent.start - group.start as i64);
        let first_found = placed.first().map_or(within(origin), |(_, found)| found.first_found);
        let (start, end) = (within(origin), within(frame.start()));
        let (mut extents, mut position, mut restored) = (Vec::new(), start, 0);
        for (group, Placed { extent, mended, .. }) in placed {
            let Some(mended) = mended else { continue };
            if group.start > restored {
                Extent::Input(position..within(extent.start)).append_to(&mut extents);
            }
            mended.into_iter().for_each(|extent| extent.append_to(&mut extents));
            (position, restored) = (within(extent.end), group.start + group.len as u64);
        }
        if restored < frame.description.len {
            Extent::Input(position..end).append_to(&mut extents);
        }
        Self { extents, is_whole: false, found: first_found..end, replaced: start..end.max(start) }
    }

    /// Leaves out the bytes before the first shard that was found, since they may belong to another archive.
    fn begin_at_first_shard(&mut self) {
        if let Some(Extent::Input(first)) = self.extents.first_mut() {
            first.start = self.found.start.clamp(first.start, first.end);
            self.replaced.start = first.start;
        }
    }
}

impl Remains {
    /// The most memory that mending takes.
    pub fn working_bytes(&self) -> u64 {
        let groups = [0, self.description.group_count() - 1].map(|number| self.description.group(number));
        let of_group = |group: Group| {
            let searched = group.len
                + (2 * MAX_SHIFT_BYTES as usize).min(self.extent().start.try_into().unwrap_or(usize::MAX));
            let parity = group.parity_shards * group.shard_len;
            let coding = code::working_bytes(group.shard_count() + group.parity_shards, group.shard_len);
            (searched + 2 * parity + parity.min(MAX_HELD_BYTES) + coding) as u64
        };
        groups.map(of_group).into_iter().fold(0, u64::max)
    }
}

impl<'patches, R: Read + Seek> Mender<'patches, R> {
    /// A mender for an `input` of `len` bytes, which stores the bytes that it rebuilds in `patches`.
    pub fn new(input: R, len: u64, patches: &'patches mut Patches, has_simd: bool) -> Self {
        Self {
            input,
            patches,
            has_simd,
            budget: len.saturating_add(MAX_SHIFT_BYTES as u64).saturating_mul(MAX_PASSES),
        }
    }

    /// The input. The caller may leave it at any position.
    pub fn input(&mut self) -> &mut R {
        &mut self.input
    }

    /// Mends `frame` and its stretch, which both lie within `bounds` of the input. Returns `None` if nothing
    /// of the stretch is found.
    ///
    /// # Errors
    /// If the input or a temporary file fails.
    pub fn mend(&mut self, frame: &Remains, bounds: Range<u64>) -> io::Result<Option<Mended>> {
        let description = &frame.description;
        // Records that are out of order can put the origin, and so `bounds`, after the first of them.
        let floor = bounds.start.min(frame.extent().start);
        let placed = self.place_groups(frame, floor..frame.extent().start)?;
        let has_shards = !placed.is_empty();
        let mut mended = Mended::of(frame, placed, floor);
        // Even if no shard was found because all checksums are lost, the digest can still show that the
        // stretch is intact.
        if has_shards || self.spend(mended.replaced.end - mended.replaced.start) {
            mended.is_whole =
                description.agrees_with(Patchwork::new(&mut self.input, self.patches, &mended.extents))?;
        }
        match (mended.is_whole, has_shards) {
            (true, _) => {}
            (false, true) => mended.begin_at_first_shard(),
            (false, false) => return Ok(None),
        }
        let trailer_start = frame.trailer_start();
        let has_trailer = self.holds(trailer_start..frame.end(), &description.header().trailer())?;
        let end = if has_trailer { frame.end() } else { frame.end().min(bounds.end).max(frame.extent().end) };
        let frame_extents = match mended.is_whole {
            true => self.mend_frame(frame, &mended, has_trailer.then_some(trailer_start..end))?,
            false => vec![Extent::Input(mended.replaced.end..end)],
        };
        frame_extents.into_iter().for_each(|extent| extent.append_to(&mut mended.extents));
        (mended.found.end, mended.replaced.end) = (if has_trailer { end } else { frame.extent().end }, end);
        Ok(Some(mended))
    }

    /// Finds and mends the groups, and returns in order those of which any shard was found. It works
    /// backwards from the frame, since each group shows where the one before it ends.
    fn place_groups(&mut self, frame: &Remains, bounds: Range<u64>) -> io::Result<Vec<(Group, Placed)>> {
        let description = &frame.description;
        let groups: BTreeSet<u64> =
            frame.records.keys().filter_map(|&record| Some(description.group_of(record)?.0)).collect();
        let (mut origin, mut placed) = (frame.origin(), Vec::new());
        for &number in groups.iter().rev() {
            let (group, surviving) = (description.group(number), self.read_records(frame, number)?);
            if let Some(found) = self.mend_group(group, &surviving, origin + group.start as i64, &bounds)? {
                origin = found.extent.start - group.start as i64;
                placed.push((group, found));
            }
        }
        placed.reverse();
        Ok(placed)
    }

    fn holds(&mut self, place: Range<u64>, expected: &[u8]) -> io::Result<bool> {
        Ok(!place.is_empty() && self.read(place)? == expected)
    }

    fn read(&mut self, range: Range<u64>) -> io::Result<Vec<u8>> {
        read(&mut self.input, range)
    }

    /// Takes `len` bytes from the budget, and says whether any budget is left.
    fn spend(&mut self, len: u64) -> bool {
        self.budget = self.budget.saturating_sub(len);
        self.budget > 0
    }
}

/// Reads `range` of `input`, or less if the input ends sooner.
fn read(mut input: impl Read + Seek, range: Range<u64>) -> io::Result<Vec<u8>> {
    let (mut bytes, len) = (Vec::new(), range.end - range.start);
    bytes.try_reserve_exact(len as usize)?;
    input.seek(SeekFrom::Start(range.start))?;
    input.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Write};

    use super::*;
    use crate::{Encoder, scan};

    #[test]
    fn records_out_of_order_may_put_the_origin_after_the_first_of_them() {
        let (mut encoder, mut bytes) = (Encoder::new(20, false), Vec::new());
        encoder.write_all(&[7; 1000]).unwrap();
        encoder.finish().unwrap().read_to_end(&mut bytes).unwrap();
        let description = scan(Cursor::new(&bytes)).unwrap()[0].description;
        let record =
            |number| &bytes[description.offset(number) as usize..description.offset(number + 1) as usize];
        let input = [record(1), &[0; 5000], record(2), record(0)].concat();

        let [frame] = &scan(Cursor::new(&input)).unwrap()[..] else { panic!("the records are of one frame") };
        assert!(frame.origin() > frame.extent().start as i64);
        let (len, mut patches) = (input.len() as u64, Patches::default());
        let mut mender = Mender::new(Cursor::new(&input), len, &mut patches, false);
        assert!(mender.mend(frame, frame.origin() as u64..len).unwrap().is_none());
    }
}
