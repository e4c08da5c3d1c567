//! What each input's state has turned out to mean: a learned correction to the node's own logit.

use super::curves::{dither, doubt, towards};
use super::{MAX_CONTEXTS, RECENCY};
use crate::simd::{Row, Simd, WIDTH};

/// Outcomes mean more the deeper they are, so there is a map for each of the first few slots of a symbol.
pub(super) const TIERS: usize = 6;

pub(super) struct Map([[i16; 256]; WIDTH]);

/// The elements that are in use.
#[inline(always)]
fn inputs<const CONTEXTS: usize>() -> impl Iterator<Item = usize> {
    (0..WIDTH).filter(|&input| input < CONTEXTS.min(MAX_CONTEXTS) || input >= RECENCY)
}

impl Map {
    pub(super) fn new() -> Self {
        Self([[0; 256]; WIDTH])
    }

    #[inline(always)]
    pub(super) fn corrections<S: Simd, const CONTEXTS: usize>(&self, simd: S, states: &Row) -> S::Vector {
        let mut row = Row::default();
        inputs::<CONTEXTS>()
            .for_each(|input| row.0[input] = self.0[input][usize::from(states.0[input] as u8)]);
        simd.load(row)
    }

    #[inline(always)]
    pub(super) fn set<const CONTEXTS: usize>(&mut self, states: &Row, corrections: Row) {
        inputs::<CONTEXTS>()
            .for_each(|input| self.0[input][usize::from(states.0[input] as u8)] = corrections.0[input]);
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
