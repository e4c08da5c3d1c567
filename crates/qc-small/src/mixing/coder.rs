//! One trait for encoding and decoding a binary decision, so that a model is written only once.

use qc_ac::{RangeDecoder, RangeEncoder};

use super::logistic::PROBABILITY_BITS;
use super::mixer::Selection;

pub(crate) trait Coder {
    /// Whether the coder is given the true bytes, which a decoder is not.
    const KNOWS_BYTES: bool = true;

    /// Codes a decision whose `probability` of being true is given, and returns it. A decoder ignores `bit`.
    fn code(&mut self, probability: u32, bit: bool) -> bool;

    /// Shows the trainer what the mixer is about to be given.
    #[inline(always)]
    fn observe(&mut self, _states: [&[u8]; 2], _selection: Selection, _kind: usize) {}
}

impl Coder for RangeEncoder {
    #[inline(always)]
    fn code(&mut self, probability: u32, bit: bool) -> bool {
        self.encode_bit::<PROBABILITY_BITS>(probability, bit);
        bit
    }
}

impl Coder for RangeDecoder<'_> {
    const KNOWS_BYTES: bool = false;

    #[inline(always)]
    fn code(&mut self, probability: u32, _: bool) -> bool {
        self.decode_bit::<PROBABILITY_BITS>(probability)
    }
}
