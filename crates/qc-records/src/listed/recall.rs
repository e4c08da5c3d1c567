//! A *recall* is a hash table that remembers the number that last came with each key.

use std::hint::select_unpredictable as select;

use qc_ac::memory::{prefetch, recycle, zeroed};

use crate::Error;

/// The allowed range of log₂ of a table's slots.
pub(super) const BITS: std::ops::RangeInclusive<usize> = 4..=18;

/// The hash multipliers of the two keys. They spread consecutive integers evenly, with almost no collisions.
pub(super) const MULTIPLIERS: [u64; 2] = [crate::hash::GOLDEN, 0x6A09_E667_F3BC_C909];

/// A newly stored number has a confidence of 1. Each right guess in a row adds 1, up to this limit. An
/// unknown key has a confidence of 0.
const MAX_CONFIDENCE: u32 = 7;

/// A *situation* says how far a guess is trusted: its key is unknown, or the guess is doubtful, likely or
/// sure.
pub(super) const SITUATIONS: usize = 4;

pub(super) struct Recall {
    /// Each slot has a number, and then a word with check bits from the hash above three bits of confidence.
    slots: Vec<[u32; 2]>,
    shift: u32,
}

/// One key's slot, as it was found.
pub(super) struct Found<'table> {
    slot: &'table mut [u32; 2],
    check: u32,
    confidence: u32,
}

impl Recall {
    pub(super) const SLOT_BYTES: usize = size_of::<[u32; 2]>();

    pub(super) fn new(bits: usize) -> Result<Self, Error> {
        Ok(Self { slots: zeroed(1 << bits)?, shift: u64::BITS - bits as u32 })
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        prefetch(self.slots.as_ptr().wrapping_add((hash >> self.shift) as usize));
    }

    #[inline(always)]
    pub(super) fn find(&mut self, hash: u64) -> Found<'_> {
        let (slot, check) = (&mut self.slots[(hash >> self.shift) as usize], hash as u32 & !MAX_CONFIDENCE);
        Found { confidence: select(slot[1] ^ check <= MAX_CONFIDENCE, slot[1] ^ check, 0), slot, check }
    }
}

impl Drop for Recall {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.slots));
    }
}

impl Found<'_> {
    #[inline(always)]
    pub(super) fn number_or(&self, default: u32) -> u32 {
        select(self.confidence > 0, self.slot[0], default)
    }

    #[inline(always)]
    pub(super) fn situation(&self) -> usize {
        const OF_CONFIDENCE: u32 = 0x3332_2210;
        (OF_CONFIDENCE >> (4 * self.confidence)) as usize % SITUATIONS
    }

    /// Stores the `number` that really came, and updates the confidence.
    #[inline(always)]
    pub(super) fn learn(self, number: u32) {
        let confidence = select(self.slot[0] == number, MAX_CONFIDENCE.min(self.confidence + 1), 1);
        *self.slot = [number, self.check | confidence];
    }
}
