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

/// All the searches may read the input this many times, and a shift more. It bounds the work that crafted records can ask for.
const MAX_PASSES: u64 = 16;

/// A stretch and its frame, as far as they could be restored.
#[derive(Debug)]
pub struct Mended {
    /// Unless it is whole, what could not be restored is here as the input has it.
    pub extents: Vec<Extent>,
    /// Whether they are all that was written.
    pub is_whole: bool,
    /// From the first to the last byte of the input that is surely theirs.
    pub found: Range<u64>,
    /// What they take of the input, if no bytes were dropped or inserted beyond those.
    pub replaced: Range<u64>,
}

/// It mends the stretches of one input.
#[derive(Debug)]
pub struct Mender<'patches, R> {
    input: R,
    patches: &'patches mut Patches,
    has_simd: bool,
    /// The bytes that it may still search.
    budget: u64,
}

impl Mended {
    /// The stretch alone, which begins at `floor` or later. A group that was not mended stays as the input has it.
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

    /// Gives up its claim to the bytes before the first shard, which may be another archive's.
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
    /// For an `input` of `len` bytes.
    pub fn new(input: R, len: u64, patches: &'patches mut Patches, has_simd: bool) -> Self {
        Self {
            input,
            patches,
            has_simd,
            budget: len.saturating_add(MAX_SHIFT_BYTES as u64).saturating_mul(MAX_PASSES),
        }
    }

    /// It may be left at any position.
    pub fn input(&mut self) -> &mut R {
        &mut self.input
    }

    /// Mends the stretch of `frame`, which lies with it in `bounds` of the input. `None` if no shard of it is there.
    ///
    /// # Errors
    /// If the input or a temporary file fails.
    pub fn mend(&mut self, frame: &Remains, bounds: Range<u64>) -> io::Result<Option<Mended>> {
        let description = &frame.description;
        let placed = self.place_groups(frame, bounds.start..frame.extent().start)?;
        let has_shards = !placed.is_empty();
        let mut mended = Mended::of(frame, placed, bounds.start);
        // With no checksums left, the digest can still vouch for a stretch that is intact.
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

    /// The groups of which a shard is found, in order. They are taken from the last, since each shows where the one before it ends.
    fn place_groups(&mut self, frame: &Remains, bounds: Range<u64>) -> io::Result<Vec<(Group, Placed)>> {
        let description = &frame.description;
        let groups: BTreeSet<u64> =
            frame.records.keys().filter_map(|&record| Some(description.group_of(record)?.0)).collect();
        let (mut origin, mut placed) = (frame.origin(), Vec::new());
        for &number in groups.iter().rev() {
            let (group, known) = (description.group(number), self.read_records(frame, number)?);
            if let Some(found) = self.mend_group(group, &known, origin + group.start as i64, &bounds)? {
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

    /// Whether the budget has so many bytes left, which it then loses.
    fn spend(&mut self, len: u64) -> bool {
        self.budget = self.budget.saturating_sub(len);
        self.budget > 0
    }
}

/// As much of `range` as there is.
fn read(mut input: impl Read + Seek, range: Range<u64>) -> io::Result<Vec<u8>> {
    let (mut bytes, len) = (Vec::new(), range.end - range.start);
    bytes.try_reserve_exact(len as usize)?;
    input.seek(SeekFrom::Start(range.start))?;
    input.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}
