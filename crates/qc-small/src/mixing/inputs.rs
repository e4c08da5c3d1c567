//! The mixer's inputs: each is the logit of a state, times a trained gain for the state's class.

use qc_ac::log2;

use super::counts::{self, STATES};
use super::logistic::LOGIT_BITS;

/// The mixer's inputs are in two halves, one from the memory of the text being coded and one from the
/// dictionary's. In each half, the match comes first, then a constant, and then the contexts.
pub(super) const MATCH: usize = 0;
pub(super) const BIAS: usize = 1;
pub(super) const FIRST_CONTEXT: usize = 2;

pub(super) const CLASSES: usize = 8;

/// A gain of 1.
pub(super) const UNIT_GAIN: i32 = 32;

/// Flags and nodes have separate gains.
pub(super) const KINDS: usize = 2;

/// The state of the constant.
pub(super) const BIAS_STATE: u8 = 1;

/// The class of a match, from 0 to 6.
#[inline(always)]
pub(super) fn length_class(len: u32) -> u8 {
    const CLASSES: [u8; 33] = *b"000122333344444455555555555555556";
    CLASSES[(len as usize).min(CLASSES.len() - 1)] - b'0'
}

/// The class of a match whose byte a flag has just ruled out.
pub(super) const REFUTED: u8 = 7;

/// The state of a match of this `class` that expects `bit`.
#[inline(always)]
pub(super) fn match_state(class: u8, bit: bool) -> u8 {
    2 * (class + 1) + u8::from(bit)
}

/// The logit and the class of each state of the input at `place` in its half.
pub(super) fn state_logits(place: usize) -> [(i32, usize); STATES] {
    const ONE: i32 = 1 << LOGIT_BITS;
    std::array::from_fn(|state| match (place, state) {
        (_, 0) | (MATCH, 1) => (0, 0),
        (MATCH, _) => (if state % 2 == 1 { 4 * ONE } else { -4 * ONE }, (state / 2 - 1) % CLASSES),
        (BIAS, _) => (2 * ONE, 0),
        _ => {
            let [zeros, ones] = counts::split(state as u8);
            // Each count gets a prior of 0.4.
            let log = |count: u8| log2::<LOGIT_BITS>(5 * u64::from(count) + 2);
            let class = match (zeros.min(ones), zeros.max(ones)) {
                (0, 1) => 0,
                (0, 2) => 1,
                (0, 3..=5) => 2,
                (0, 6..=14) => 3,
                (0, _) => 4,
                (_, ..=4) => 5,
                (_, ..=14) => 6,
                _ => 7,
            };
            (log(ones) - log(zeros), class)
        }
    })
}
