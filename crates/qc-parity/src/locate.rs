//! Finding the intact shards of a group by their checksums, wherever dropped or inserted bytes have moved
//! them.

use std::collections::HashMap;
use std::ops::Range;

use crate::group::Group;
use crate::rolling::Rolling;

/// A table of this many flags rules out most windows, which is quicker than a look-up in the map.
const FILTER_LEN: usize = 1 << 20;

/// Where the group would begin in the searched bytes, judging by the position of one shard. It is negative if
/// that is before their start.
pub(crate) type Origin = i64;

struct Search<'bytes> {
    group: Group,
    checksums: &'bytes [Option<u32>],
    bytes: &'bytes [u8],
    origins: Vec<Option<Origin>>,
}

/// Returns the origin of each shard that is intact in `bytes`. The `likely` origins are tried first.
pub(crate) fn locate(
    group: Group,
    checksums: &[Option<u32>],
    bytes: &[u8],
    likely: [Origin; 2],
) -> Vec<Option<Origin>> {
    let (count, mut search) =
        (checksums.len(), Search { group, checksums, bytes, origins: vec![None; checksums.len()] });
    for origin in likely {
        (0..count).for_each(|shard| search.try_at(shard, origin));
    }
    search.search_gaps();
    search.try_beside_found(0..count);
    search.try_beside_found((0..count).rev());
    search.origins
}

/// Where a shard with this `origin` is in the searched bytes, unless it would begin before them.
pub(crate) fn place(group: &Group, shard: usize, origin: Origin) -> Option<Range<usize>> {
    let range = group.shard(shard);
    let start = usize::try_from(origin + range.start as i64).ok()?;
    Some(start..start + range.len())
}

impl Search<'_> {
    fn is_at(&self, shard: usize, origin: Origin) -> bool {
        let Some(&Some(checksum)) = self.checksums.get(shard) else { return false };
        let bytes = place(&self.group, shard, origin).and_then(|place| self.bytes.get(place));
        bytes.is_some_and(|bytes| self.group.checksum(bytes) == checksum)
    }

    fn try_at(&mut self, shard: usize, origin: Origin) {
        if self.origins[shard].is_none() && self.is_at(shard, origin) {
            self.origins[shard] = Some(origin);
        }
    }

    /// Goes through the shards in this `order`, and tries each missing shard at the origin of the last shard
    /// that was found.
    fn try_beside_found(&mut self, order: impl Iterator<Item = usize>) {
        let mut latest = None;
        for shard in order {
            latest.into_iter().for_each(|origin| self.try_at(shard, origin));
            latest = self.origins[shard].or(latest);
        }
    }

    /// Uses a rolling CRC to look for the missing shards at every position that no other shard has taken.
    ///
    /// So many positions give some false matches, so a match counts only if a neighbouring shard is in its
    /// place too. Each shard is tried at its first match only, which bounds the work.
    fn search_gaps(&mut self) {
        let mut wanted: HashMap<u32, Vec<usize>> = HashMap::new();
        for (shard, checksum) in
            self.checksums.iter().enumerate().rev().filter(|&(shard, _)| self.origins[shard].is_none())
        {
            checksum.iter().for_each(|&checksum| wanted.entry(checksum).or_default().push(shard));
        }
        if wanted.is_empty() {
            return;
        }
        let (rolling, mut filter) = (Rolling::new(self.group.shard_len), vec![false; FILTER_LEN]);
        wanted.keys().for_each(|&checksum| filter[checksum as usize % FILTER_LEN] = true);
        for gap in self.gaps() {
            for (position, crc) in gap.clone().zip(rolling.crcs(&self.bytes[gap])) {
                if filter[crc as usize % FILTER_LEN]
                    && let Some(shard) = wanted.get_mut(&self.group.shorten(crc)).and_then(Vec::pop)
                {
                    let origin = position as i64 - self.group.shard(shard).start as i64;
                    if self.is_at(shard + 1, origin) || self.is_at(shard.wrapping_sub(1), origin) {
                        self.try_at(shard, origin);
                    }
                }
            }
        }
    }

    /// The ranges of the bytes that no shard found so far covers.
    fn gaps(&self) -> Vec<Range<usize>> {
        let taken = self
            .origins
            .iter()
            .enumerate()
            .filter_map(|(shard, origin)| place(&self.group, shard, (*origin)?));
        let mut taken: Vec<Range<usize>> = taken.collect();
        taken.sort_by_key(|place| place.start);
        let starts = [0].into_iter().chain(taken.iter().map(|place| place.end));
        let ends = taken.iter().map(|place| place.start).chain([self.bytes.len()]);
        starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect()
    }
}
