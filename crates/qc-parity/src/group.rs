//! A group of shards, which has parity of its own, and the order of its records.

use std::ops::Range;

use crate::code;

/// The number of checksums in a record. A group's last record of checksums may have fewer.
const CHECKSUMS_PER_RECORD: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    /// Where the group begins in the stretch.
    pub(crate) start: u64,
    pub(crate) len: usize,
    pub(crate) shard_len: usize,
    pub(crate) parity_shards: usize,
    pub(crate) is_compact: bool,
}

/// What a record holds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    /// The checksums of some shards, from this one on.
    Checksums(usize),
    /// The shard of parity with this number.
    Parity(usize),
}

impl Group {
    pub(crate) fn shard_count(&self) -> usize {
        self.len.div_ceil(self.shard_len)
    }

    /// Where a shard is in the group.
    ///
    /// A burst that runs from the stretch into the parity would waste a whole parity shard on a short last
    /// shard. A compact group has no parity to spare, so its short shard comes first.
    pub(crate) fn shard(&self, number: usize) -> Range<usize> {
        let shortfall = if self.is_compact { self.shard_count() * self.shard_len - self.len } else { 0 };
        let start_of = |number: usize| (number * self.shard_len).saturating_sub(shortfall).min(self.len);
        start_of(number)..start_of(number + 1)
    }

    pub(crate) fn checksum_len(&self) -> usize {
        size_of::<u32>() - usize::from(self.is_compact)
    }

    /// The part of a CRC that is stored.
    pub(crate) fn shorten(&self, crc: u32) -> u32 {
        crc & u32::MAX >> (u8::BITS * u32::from(self.is_compact))
    }

    pub(crate) fn checksum(&self, shard: &[u8]) -> u32 {
        self.shorten(crc32fast::hash(shard))
    }

    fn checksum_records(&self) -> usize {
        self.shard_count().div_ceil(CHECKSUMS_PER_RECORD)
    }

    /// The number of records of checksums before the parity. A second copy follows the parity, out of reach
    /// of a burst that began in the stretch.
    fn leading_records(&self) -> usize {
        if self.is_compact { 0 } else { self.checksum_records() }
    }

    pub(crate) fn record_count(&self) -> usize {
        self.leading_records() + self.parity_shards + self.checksum_records()
    }

    pub(crate) fn role(&self, record: usize) -> Role {
        match record.checked_sub(self.leading_records()) {
            None => Role::Checksums(record * CHECKSUMS_PER_RECORD),
            Some(number) if number < self.parity_shards => Role::Parity(number),
            Some(number) => Role::Checksums((number - self.parity_shards) * CHECKSUMS_PER_RECORD),
        }
    }

    /// The bytes of the payloads of the records before this one.
    pub(crate) fn payloads_before(&self, record: usize) -> u64 {
        let leading = record.min(self.leading_records());
        let parity = (record - leading).min(self.parity_shards);
        let checksums = |records: usize| (records * CHECKSUMS_PER_RECORD).min(self.shard_count());
        let checksums = checksums(leading) + checksums(record - leading - parity);
        (checksums * self.checksum_len() + parity * self.shard_len) as u64
    }

    /// The payload of each record, in order, for a group of these `bytes`.
    pub(crate) fn payloads(self, bytes: &[u8], has_simd: bool) -> impl Iterator<Item = Vec<u8>> {
        let shards: Vec<&[u8]> = (0..self.shard_count()).map(|number| &bytes[self.shard(number)]).collect();
        let checksums: Vec<u32> = shards.iter().map(|shard| self.checksum(shard)).collect();
        let mut parity = code::encode(&shards, self.parity_shards, self.shard_len, has_simd);
        (0..self.record_count()).map(move |record| match self.role(record) {
            Role::Parity(number) => std::mem::take(&mut parity[number]),
            Role::Checksums(first) => {
                let stored = |checksum: &u32| checksum.to_le_bytes().into_iter().take(self.checksum_len());
                checksums[first..].iter().take(CHECKSUMS_PER_RECORD).flat_map(stored).collect()
            }
        })
    }
}
