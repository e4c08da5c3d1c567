//! The number that each key had last time, in a hashed table.

use std::hint::select_unpredictable as select;

use qc_ac::memory::{prefetch, recycle, zeroed};

use crate::Error;

/// A table has 2 to one of these powers of slots.
pub(super) const BITS: std::ops::RangeInclusive<usize> = 4..=18;

/// The multipliers of the two keys. Those of a run of integers spread evenly, with next to no collisions.
pub(super) const MULTIPLIERS: [u64; 2] = [crate::hash::GOLDEN, 0x6A09_E667_F3BC_C909];

/// A number's confidence is 1, and 1 more for each time in a row that it has been right, up to this. It is 0 for an unknown key.
const MAX_CONFIDENCE: u32 = 7;

/// How far a guess is trusted: its key is unknown, or it is doubtful, likely or sure.
pub(super) const SITUATIONS: usize = 4;

pub(super) struct Recall {
    /// A number, and the low bits of its hash above its confidence.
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

    /// Stores the `number` that came.
    #[inline(always)]
    pub(super) fn learn(self, number: u32) {
        let confidence = select(self.slot[0] == number, MAX_CONFIDENCE.min(self.confidence + 1), 1);
        *self.slot = [number, self.check | confidence];
    }
}
