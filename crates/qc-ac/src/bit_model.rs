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
        encoder.encode_bit::<BITS>(self.probability as u32, !bit);
        self.learn(bit);
    }

    pub(crate) fn decode(&mut self, decoder: &mut WideDecoder<'_>) -> bool {
        let bit = !decoder.decode_bit::<BITS>(self.probability as u32);
        self.learn(bit);
        bit
    }

    fn learn(&mut self, bit: bool) {
        self.probability += (if bit { 0 } else { 1 << BITS } - self.probability) / (self.seen + 2);
        self.seen = (self.seen + 1).min(MEMORY - 2);
    }
}
