//! An adaptive probability for one kind of decision.

use crate::{WideDecoder, WideEncoder};

const BITS: u32 = 16;

/// It averages the decisions so far, until there have been this many.
const MEMORY: i32 = 64;

#[derive(Clone, Copy)]
pub(crate) struct BitModel {
    /// Of `false`, never 0 or 2^16.
    probability: i32,
    seen: i32,
}

impl Default for BitModel {
    fn default() -> Self {
        Self { probability: 1 << (BITS - 1), seen: 0 }
    }
}

impl BitModel {
    pub(crate) fn encode(&mut self, encoder: &mut WideEncoder, bit: bool) {
        let (start, size) = self.learn(bit);
        encoder.encode::<BITS>(start, size);
    }

    pub(crate) fn decode(&mut self, decoder: &mut WideDecoder<'_>) -> bool {
        let bit = decoder.peek::<BITS>() >= self.probability as u32;
        let (start, size) = self.learn(bit);
        decoder.consume::<BITS>(start, size);
        bit
    }

    /// Returns the interval that `bit` had.
    fn learn(&mut self, bit: bool) -> (u32, u32) {
        let before = self.probability as u32;
        self.probability += (if bit { 0 } else { 1 << BITS } - self.probability) / (self.seen + 2);
        self.seen = (self.seen + 1).min(MEMORY - 2);
        if bit { (before, (1 << BITS) - before) } else { (0, before) }
    }
}
