//! Estimates of code lengths.

pub(super) use crate::logarithm::{BIT, Cost};
use crate::logarithm::{log2, weighted_log};

/// The cost of `total` binary decisions of which `hits` are true, including the cost of learning their rate.
pub(super) fn of_flags(hits: usize, total: usize) -> Cost {
    (weighted_log(total) + Cost::from(log2().of(total as u64 + 1)) / 2)
        .saturating_sub(weighted_log(hits) + weighted_log(total - hits))
}

/// A residual's bucket tells its sign, its length and this many bits after its first.
const BUCKET_BITS: u32 = 2;
pub(super) const BUCKETS: usize = (2 * u64::BITS as usize) << BUCKET_BITS;

/// A residual's bucket, and the number of plain bits that identify the residual within it.
#[inline(always)]
pub(super) fn bucket(residual: i64) -> (usize, u32) {
    let size = residual.unsigned_abs();
    let plain = (size | 1 << BUCKET_BITS).ilog2() - BUCKET_BITS;
    (2 * ((plain << BUCKET_BITS) as usize + (size >> plain) as usize) + usize::from(residual < 0), plain)
}

/// The cost of `residuals` under a table of their buckets, including the cost of learning the table.
#[inline(always)]
pub(super) fn of_residuals(residuals: impl Iterator<Item = i64>) -> Cost {
    const BUCKET_COST: Cost = BIT;
    let (mut counts, mut total, mut plain_bits, mut highest) = ([0_u16; BUCKETS], 0, 0, 0);
    for residual in residuals {
        let (bucket, plain) = bucket(residual);
        counts[bucket % BUCKETS] += 1;
        (total, plain_bits, highest) = (total + 1, plain_bits + plain, highest.max(bucket));
    }
    let used = counts.iter().take(highest + 1).filter(|&&count| count > 0);
    let (saved, learning) = used.fold((0, 0), |(saved, learning), &count| {
        (saved + weighted_log(count.into()), learning + BUCKET_COST)
    });
    (weighted_log(total) + learning + Cost::from(plain_bits) * BIT).saturating_sub(saved)
}

/// Numbers the distinct keys of a sample.
pub(super) struct Numbering {
    /// A hash table of each key with its number from 1. The number 0 marks a free entry.
    entries: Vec<(u64, u16)>,
}

impl Numbering {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new() }
    }

    /// Numbers `keys` from 0, in the order of first use. Returns the number of each key, and the count of
    /// distinct keys.
    pub(super) fn number(&mut self, keys: impl ExactSizeIterator<Item = u64>) -> (Vec<u16>, usize) {
        let bits = (2 * keys.len()).next_power_of_two().ilog2().max(1);
        self.entries.clear();
        self.entries.resize(1 << bits, (0, 0));
        let mut distinct = 0;
        let number = |key: u64| {
            let mut at = (crate::hash::combine(0, key) >> (u64::BITS - bits)) as usize;
            while self.entries[at].1 != 0 && self.entries[at].0 != key {
                at = (at + 1) % (1 << bits);
            }
            if self.entries[at].1 == 0 {
                distinct += 1;
                self.entries[at] = (key, distinct);
            }
            self.entries[at].1 - 1
        };
        (keys.map(number).collect(), distinct.into())
    }
}
