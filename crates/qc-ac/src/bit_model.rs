//! An adaptive probability for one binary decision. The table coder codes its header with these.

use crate::{RangeDecoder, RangeEncoder};

const BITS: u32 = 16;

/// The probability is the mean of the decisions up to this many, and a moving average after that.
const WINDOW: i32 = 64;

#[derive(Clone, Copy)]
pub(crate) struct BitModel {
    /// The probability of `false`, never 0 or 2^16.
    probability: i32,
    count: i32,
}

impl Default for BitModel {
    fn default() -> Self {
        Self { probability: 1 << (BITS - 1), count: 0 }
    }
}

impl BitModel {
    #[inline(always)]
    pub(crate) fn encode(&mut self, encoder: &mut RangeEncoder, bit: bool) {
        encoder.encode_bit::<BITS>(self.probability as u32, !bit);
        self.learn(bit);
    }

    #[inline(always)]
    pub(crate) fn decode(&mut self, decoder: &mut RangeDecoder<'_>) -> bool {
        let bit = !decoder.decode_bit::<BITS>(self.probability as u32);
        self.learn(bit);
        bit
    }

    #[inline(always)]
    fn learn(&mut self, bit: bool) {
        let error = if bit { 0 } else { 1 << BITS } - self.probability;
        // Dividing by a constant is much quicker, and most models soon reach the full window.
        if self.count == WINDOW - 2 {
            self.probability += error / WINDOW;
        } else {
            self.probability += error / (self.count + 2);
            self.count += 1;
        }
    }
}
