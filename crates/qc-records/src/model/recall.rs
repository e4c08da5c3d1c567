//! The value that each context had last time, in one hashed table.

use super::predictor::MAX_GUESSES;
use crate::Error;
use crate::hash::GOLDEN;
use crate::value::Value;
use qc_ac::memory::zeroed;

/// A newly stored value has a confidence of 1. Each right guess in a row adds 1, up to this limit.
const MAX_CONFIDENCE: u32 = 7;

/// A column's recalls are numbered by guess. The recall of a keyed base has this next number.
pub(super) const BASE_KEY: usize = MAX_GUESSES;

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Entry {
    value: Value,
    check: u32,
    confidence: u32,
}

/// The value that a guess proposes. A confidence of 0 means that the guess has no value.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub(super) value: Value,
    pub(super) confidence: u32,
    /// For a recalled value, the hash of its context.
    hash: u64,
}

impl Candidate {
    #[inline(always)]
    pub(super) fn copied(value: Value) -> Self {
        Self { value, confidence: u32::from(value.shape() != 0), hash: 0 }
    }

    #[inline(always)]
    pub(super) fn is(self, value: Value) -> bool {
        (self.confidence > 0) & (self.value == value)
    }
}

pub(super) struct Recall {
    entries: Vec<Entry>,
    shift: u32,
}

impl Recall {
    pub(super) const ENTRY_BYTES: usize = size_of::<Entry>();

    pub(super) fn new(bits: u8) -> Result<Self, Error> {
        Ok(Self { entries: zeroed(1 << bits)?, shift: u64::BITS - u32::from(bits) })
    }

    /// Looks up what `column` last held under `keys`. `number` is that of the guess, or [`BASE_KEY`].
    #[inline(always)]
    pub(super) fn get(&self, column: usize, number: usize, keys: [Value; 2]) -> Candidate {
        let seed = ((column * (BASE_KEY + 1) + number + 1) as u64).wrapping_mul(GOLDEN);
        let hash =
            (keys[0].0 ^ seed ^ keys[1].0.wrapping_mul(GOLDEN).rotate_left(u32::BITS)).wrapping_mul(GOLDEN);
        let Entry { value, check, confidence } = self.entries[(hash >> self.shift) as usize];
        Candidate { value, confidence: if check == Self::check(hash) { confidence } else { 0 }, hash }
    }

    /// Stores the `value` that really came, in the entry that `recalled` was read from.
    #[inline(always)]
    pub(super) fn put(&mut self, recalled: Candidate, value: Value) {
        let confidence =
            if recalled.value == value { MAX_CONFIDENCE.min(recalled.confidence + 1) } else { 1 };
        self.entries[(recalled.hash >> self.shift) as usize] =
            Entry { value, check: Self::check(recalled.hash), confidence };
    }

    #[inline(always)]
    fn check(hash: u64) -> u32 {
        (hash >> (u32::BITS - u8::BITS)) as u32
    }
}
