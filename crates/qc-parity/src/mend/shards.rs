//! Finding the shards of one group, and rebuilding those that are missing.

use std::io::{self, Read, Seek};
use std::ops::Range;

use qc_format::sections;

use super::{MAX_SHIFT_BYTES, Mender};
use crate::code;
use crate::description::{MAX_RECORD_BYTES, Record};
use crate::group::{Group, Role};
use crate::locate::{Origin, locate, place};
use crate::patchwork::Extent;
use crate::scan::Remains;

/// The checksums and the parity shards of a group that survive in its records.
pub(super) struct Surviving {
    checksums: Vec<Option<u32>>,
    parity: Vec<Option<Vec<u8>>>,
}

/// A group of which some shard was found.
pub(super) struct Placed {
    /// The group's range in the input, judging by the first and the last shard that were found.
    pub(super) extent: Range<i64>,
    /// The position in the input of the first shard that was found.
    pub(super) first_found: u64,
    /// The restored group, or `None` if too much of it is lost.
    pub(super) mended: Option<Vec<Extent>>,
}

impl<R: Read + Seek> Mender<'_, R> {
    pub(super) fn read_records(&mut self, frame: &Remains, number: u64) -> io::Result<Surviving> {
        let (description, group) = (&frame.description, frame.description.group(number));
        let mut surviving =
            Surviving { checksums: vec![None; group.shard_count()], parity: vec![None; group.parity_shards] };
        for (&record, &position) in frame.records.range(description.records_of(number)) {
            let bytes = self.read(position..position + description.record_len(record))?;
            let body = sections::read(&bytes[..], MAX_RECORD_BYTES as u64).unwrap_or_default();
            // The input may have changed since it was scanned.
            let is_same = |found: &Record<'_>| (found.description, found.number) == (*description, record);
            match description.role(record).zip(Record::read(&body).ok().filter(is_same)) {
                Some((Role::Parity(shard), found)) => surviving.parity[shard] = Some(found.payload.to_vec()),
                Some((Role::Checksums(first), found)) => {
                    let value = |bytes: &[u8]| {
                        bytes.iter().rfold(0, |value, &byte| value << u8::BITS | u32::from(byte))
                    };
                    let stored = found.payload.chunks(group.checksum_len()).map(value);
                    surviving.checksums[first..]
                        .iter_mut()
                        .zip(stored)
                        .for_each(|(surviving, stored)| *surviving = Some(stored));
                }
                None => {}
            }
        }
        Ok(surviving)
    }

    /// Finds the shards of `group`, and rebuilds the missing ones. The group is `expected` to begin at this
    /// position of the input. Returns `None` if no shard is found, or the budget has run out.
    pub(super) fn mend_group(
        &mut self,
        group: Group,
        surviving: &Surviving,
        expected: i64,
        bounds: &Range<u64>,
    ) -> io::Result<Option<Placed>> {
        let within = |position: i64| (position.max(0) as u64).clamp(bounds.start, bounds.end);
        let searched =
            within(expected - MAX_SHIFT_BYTES)..within(expected + group.len as i64 + MAX_SHIFT_BYTES);
        if !self.spend(searched.end - searched.start + group.shard_count() as u64) {
            return Ok(None);
        }
        let (bytes, base) = (self.read(searched.clone())?, searched.start as i64);
        // The stretch may also begin where the input does.
        let likely = [expected, (bounds.start + group.start) as i64].map(|position| position - base);
        let mut origins = locate(group, &surviving.checksums, &bytes, likely);
        let mut found = origins.iter().enumerate().filter_map(|(shard, origin)| Some((shard, (*origin)?)));
        let Some((first_shard, first)) = found.next() else { return Ok(None) };
        let last = found.next_back().map_or(first, |(_, origin)| origin);
        if origins.iter().filter(|origin| origin.is_none()).count()
            > surviving.parity.iter().flatten().count()
        {
            presume_unchecked(&mut origins, &surviving.checksums, first);
        }
        let place_of = |(shard, origin): (usize, &Option<Origin>)| {
            place(&group, shard, (*origin)?).filter(|place| place.end <= bytes.len())
        };
        let places: Vec<_> = origins.iter().enumerate().map(place_of).collect();
        Ok(Some(Placed {
            extent: base + first..base + last + group.len as i64,
            first_found: (base + first + group.shard(first_shard).start as i64) as u64,
            mended: self.rebuild(group, surviving, &places, (&bytes, searched.start))?,
        }))
    }

    /// Rebuilds the missing shards, and returns the extents of the whole group. `places` has the range of
    /// each shard in `bytes`, which begin at `base` in the input. Returns `None` if too many shards are
    /// missing, or a rebuilt shard fails its checksum.
    fn rebuild(
        &mut self,
        group: Group,
        surviving: &Surviving,
        places: &[Option<Range<usize>>],
        (bytes, base): (&[u8], u64),
    ) -> io::Result<Option<Vec<Extent>>> {
        let missing: Vec<usize> = (0..places.len()).filter(|&shard| places[shard].is_none()).collect();
        if missing.len() > surviving.parity.iter().flatten().count() {
            return Ok(None);
        }
        let shards: Vec<Option<&[u8]>> = places.iter().map(|place| Some(&bytes[place.clone()?])).collect();
        let mut rebuilt = if missing.is_empty() {
            Vec::new()
        } else {
            code::rebuild(&shards, &surviving.parity, group.shard_len, self.has_simd)
        };
        for (&shard, bytes) in missing.iter().zip(&mut rebuilt) {
            bytes.truncate(group.shard(shard).len());
            if surviving.checksums[shard].is_some_and(|checksum| checksum != group.checksum(bytes)) {
                return Ok(None);
            }
        }
        let (mut extents, mut rebuilt) = (Vec::new(), rebuilt.into_iter());
        for place in places {
            let extent = match place {
                Some(place) => Extent::Input(base + place.start as u64..base + place.end as u64),
                None => self.patches.add(&rebuilt.next().unwrap_or_default())?,
            };
            extent.append_to(&mut extents);
        }
        Ok(Some(extents))
    }
}

/// Assumes that each shard whose checksum is lost is intact, and directly follows the shard before it. The
/// digest of the stretch later catches a wrong assumption.
fn presume_unchecked(origins: &mut [Option<Origin>], checksums: &[Option<u32>], mut latest: Origin) {
    for (origin, checksum) in origins.iter_mut().zip(checksums) {
        *origin = origin.or(checksum.is_none().then_some(latest));
        latest = origin.unwrap_or(latest);
    }
}
