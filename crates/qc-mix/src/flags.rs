//! The model of flags. Inside a repeat, a symbol is coded as one flag, which says whether it is the symbol
//! that followed last time.

use bytemuck::Zeroable;

use crate::bit::{BitCoder, PROBABILITY_BITS, probability, saturate};
use crate::hash::GOLDEN;
use crate::simd::Simd;

/// A flag's state is this many last outcomes, whether all older ones were hits, and whether the match is new.
const STATE_OUTCOMES: u32 = 9;
const STATES: usize = 4 << STATE_OUTCOMES;

const PAIR_BITS: u32 = 16;
const LAYOUT_BITS: u32 = 14;

/// The learning rates of the three counters, in units of 2^-`RATE_BITS` of the error.
const STATE_RATE: i32 = 8;
const PAIR_RATE: i32 = 40;
const LAYOUT_RATE: i32 = 24;
const RATE_BITS: u32 = 11;

/// The logits whose sum predicts a flag: by the state of the match, by the last symbol with the expected one, and
/// by the layout of the line.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct FlagModel {
    by_state: [i16; STATES],
    by_pair: [i16; 1 << PAIR_BITS],
    by_layout: [i16; 1 << LAYOUT_BITS],
}

/// What is known of a flag before it is coded.
#[derive(Clone, Copy)]
pub(crate) struct FlagContext {
    /// A bit for each earlier symbol, the last one lowest, which is set if it was expected.
    pub(crate) outcomes: u32,
    /// Whether the match has just come from the hash table.
    pub(crate) is_new: bool,
    pub(crate) last: u32,
    pub(crate) expected: u32,
    /// The last four shapes and the column.
    pub(crate) layout: u64,
}

#[inline(always)]
fn index(key: u64, bits: u32) -> usize {
    (key.wrapping_mul(GOLDEN) >> (u64::BITS - bits)) as usize
}

#[inline(always)]
fn pair_index(last: u32, expected: u32) -> usize {
    index(u64::from(last) << u32::BITS | u64::from(expected), PAIR_BITS)
}

impl FlagModel {
    /// Starts to fetch the counters of a coming flag.
    #[inline(always)]
    pub(crate) fn prefetch(&self, simd: impl Simd, last: u32, expected: u32, layout: u64) {
        simd.prefetch(&self.by_pair[pair_index(last, expected)]);
        simd.prefetch(&self.by_layout[index(layout, LAYOUT_BITS)]);
    }

    #[inline(always)]
    pub(crate) fn predict(&mut self, context: FlagContext) -> Flag<'_> {
        let FlagContext { outcomes, is_new, last, expected, layout } = context;
        let is_long = outcomes >> STATE_OUTCOMES == u32::MAX >> STATE_OUTCOMES;
        let state = outcomes << 2 | u32::from(is_long) << 1 | u32::from(is_new);
        let logits = [
            &mut self.by_state[state as usize % STATES],
            &mut self.by_pair[pair_index(last, expected)],
            &mut self.by_layout[index(layout, LAYOUT_BITS)],
        ];
        let sum = logits.iter().map(|logit| i32::from(**logit)).sum();
        Flag { probability: probability(saturate(sum)), logits }
    }
}

/// A flag that has been predicted.
pub(crate) struct Flag<'model> {
    /// The probability that the expected symbol comes, in units of 2^-[`PROBABILITY_BITS`].
    pub(crate) probability: u32,
    logits: [&'model mut i16; 3],
}

impl Flag<'_> {
    /// Codes whether the symbol is the expected one, and returns that. A decoder ignores `is_hit`.
    #[inline(always)]
    pub(crate) fn code(self, coder: &mut impl BitCoder, is_hit: bool) -> bool {
        let is_hit = coder.code_bit(self.probability, is_hit);
        self.learn(is_hit);
        is_hit
    }

    #[inline(always)]
    pub(crate) fn learn(self, is_hit: bool) {
        let error = (i32::from(is_hit) << PROBABILITY_BITS) - self.probability as i32;
        for (logit, rate) in self.logits.into_iter().zip([STATE_RATE, PAIR_RATE, LAYOUT_RATE]) {
            *logit = logit.saturating_add(((error * rate + (1 << (RATE_BITS - 1))) >> RATE_BITS) as i16);
        }
    }
}
