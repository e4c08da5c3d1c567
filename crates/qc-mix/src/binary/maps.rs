//! What each input's state has turned out to mean: a learned correction to the node's own logit.

use super::curves::{dither, doubt, towards};
use super::{FEW_CONTEXTS, RECENCY, match_count};
use crate::simd::{Row, Simd, WIDTH};

/// Outcomes mean more the deeper they are, so there is a map for each of the first few slots of a symbol.
pub(super) const TIERS: usize = 6;

pub(super) struct Map([[i16; 256]; WIDTH]);

/// Each input that is in use, and the element of its correction. Those of few contexts leave room
/// for the two kinds of opinion.
#[inline(always)]
fn inputs<const CONTEXTS: usize>() -> impl Iterator<Item = (usize, usize)> {
    let shift = if CONTEXTS == FEW_CONTEXTS { 2 * FEW_CONTEXTS } else { 0 };
    let in_use = (0..WIDTH)
        .filter(|&input| input < CONTEXTS || (RECENCY..=RECENCY + match_count(CONTEXTS)).contains(&input));
    in_use.map(move |input| (input, if input < CONTEXTS { input + shift } else { input }))
}

impl Map {
    pub(super) fn new() -> Self {
        Self([[0; 256]; WIDTH])
    }

    #[inline(always)]
    pub(super) fn corrections<S: Simd, const CONTEXTS: usize>(&self, simd: S, states: &Row) -> S::Vector {
        let mut row = Row::default();
        inputs::<CONTEXTS>()
            .for_each(|(input, at)| row.0[at] = self.0[input][usize::from(states.0[input] as u8)]);
        simd.load(row)
    }

    #[inline(always)]
    pub(super) fn set<const CONTEXTS: usize>(&mut self, states: &Row, corrections: Row) {
        inputs::<CONTEXTS>()
            .for_each(|(input, at)| self.0[input][usize::from(states.0[input] as u8)] = corrections.0[at]);
    }
}

/// Each correction after a step down the slope of its own loss.
#[inline(always)]
pub(super) fn improved<S: Simd>(
    simd: S,
    corrections: S::Vector,
    base: S::Vector,
    bit: bool,
    slowness: u8,
    noise: u16,
) -> Row {
    let errors = towards(simd, doubt(simd, towards(simd, simd.add(base, corrections), bit)), bit);
    simd.store(simd.add(corrections, dither(simd, errors, slowness, noise)))
}
