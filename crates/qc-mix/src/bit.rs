//! Codes one binary decision, and turns its logit into a probability.

use qc_ac::{RangeDecoder, RangeEncoder};

/// The fractional bits of a decision's logit. Logits are in base 2.
pub(crate) const LOGIT_BITS: u32 = 11;

pub(crate) const PROBABILITY_BITS: u32 = 16;

/// The probability table drops this many low bits of a logit.
const STEP_BITS: u32 = LOGIT_BITS - 6;
const STEPS: usize = 1 << (i16::BITS - STEP_BITS);

#[inline(always)]
pub(crate) fn saturate(value: i32) -> i16 {
    value.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// The probability of a 1, never 0 or 2^16.
#[inline(always)]
pub(crate) fn probability(logit: i16) -> u32 {
    static PROBABILITIES: [u16; STEPS] = {
        /// 2^(-1/128) and its square, in units of 2^-32.
        const HALF_STEP: u64 = 4271771996;
        const STEP: u64 = 4248701965;
        let (mut table, mut odds, mut at) = ([0; STEPS], HALF_STEP, 0);
        while at < STEPS / 2 {
            let lesser = ((odds << PROBABILITY_BITS) / ((1 << 32) + odds)) as u16 + 1;
            (table[STEPS / 2 - 1 - at], table[STEPS / 2 + at]) = (lesser, lesser.wrapping_neg());
            (odds, at) = ((odds * STEP) >> 32, at + 1);
        }
        table
    };
    PROBABILITIES[usize::from((logit ^ i16::MIN) as u16 >> STEP_BITS)].into()
}

/// Encoding and decoding differ only here, so the model is written once.
pub(crate) trait BitCoder {
    /// Codes a decision, given the probability of a 1, and returns it. A decoder ignores `bit`.
    fn code_bit(&mut self, probability: u32, bit: bool) -> bool;
}

impl BitCoder for RangeEncoder {
    #[inline(always)]
    fn code_bit(&mut self, probability: u32, bit: bool) -> bool {
        self.encode_bit::<PROBABILITY_BITS>(probability, bit);
        bit
    }
}

impl BitCoder for RangeDecoder<'_> {
    #[inline(always)]
    fn code_bit(&mut self, probability: u32, _bit: bool) -> bool {
        self.decode_bit::<PROBABILITY_BITS>(probability)
    }
}
