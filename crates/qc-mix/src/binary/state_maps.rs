//! Adaptive maps from an input's state, such as a bit history, to a correction of the node's logit. They
//! learn what each state predicts in this data.

use super::constants::{FEW_CONTEXTS, RECENCY, match_count};
use super::curves::{dither, probability_of_zero, with_sign};
use crate::simd::{Row, Simd, WIDTH};

/// Each of a symbol's first slots has its own map, because a bit history says more deeper in the tree.
pub(super) const STATE_MAPS: usize = 6;

pub(super) struct StateMap([[i16; 256]; WIDTH]);

/// Each input in use, with the vector element for its correction. With [`FEW_CONTEXTS`], corrections are
/// shifted past the two kinds of logit delta, so that all fit one vector.
#[inline(always)]
fn inputs<const CONTEXTS: usize>() -> impl Iterator<Item = (usize, usize)> {
    let shift = if CONTEXTS == FEW_CONTEXTS { 2 * FEW_CONTEXTS } else { 0 };
    // This is a counted range, which the compiler unrolls. A filter may stay a loop, and would take a fifth
    // of level 7's time.
    (0..CONTEXTS + 1 + match_count(CONTEXTS)).map(move |number| match number.checked_sub(CONTEXTS) {
        None => (number, number + shift),
        Some(other) => (RECENCY + other, RECENCY + other),
    })
}

impl StateMap {
    pub(super) fn new() -> Self {
        Self([[0; 256]; WIDTH])
    }

    #[inline(always)]
    pub(super) fn corrections<S: Simd, const CONTEXTS: usize>(&self, simd: S, states: &Row) -> S::Vector {
        let mut row = Row::default();
        for (input, at) in inputs::<CONTEXTS>() {
            row.0[at] = self.0[input][usize::from(states.0[input] as u8)];
        }
        simd.load(row)
    }

    #[inline(always)]
    pub(super) fn set<const CONTEXTS: usize>(&mut self, states: &Row, corrections: Row) {
        for (input, at) in inputs::<CONTEXTS>() {
            self.0[input][usize::from(states.0[input] as u8)] = corrections.0[at];
        }
    }
}

/// The corrections after one gradient step, each on its own coding loss.
#[inline(always)]
pub(super) fn updated<S: Simd>(
    simd: S,
    corrections: S::Vector,
    base: S::Vector,
    bit: bool,
    rate_shift: u8,
    noise: u16,
) -> Row {
    let errors =
        with_sign(simd, probability_of_zero(simd, with_sign(simd, simd.add(base, corrections), bit)), bit);
    simd.store(simd.add(corrections, dither(simd, errors, rate_shift, noise)))
}
