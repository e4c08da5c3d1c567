//! The logistic mixer. Its weights are the sum of several selected sets, so one dot product and one error
//! serve them all.

use super::constants::{FEW_CONTEXTS, RECENCY};
use super::curves::dither;
use super::selection::{ALL_SETS, NODE_SETS, SelectedSets};
use crate::simd::{Row, Simd, WIDTH};

/// The number of input vectors: logit deltas, confidence-scaled deltas and corrections.
const ROWS: usize = 3;

/// The fractional bits of a weight.
const WEIGHT_BITS: u32 = 14;

/// Inputs are shifted down by this, so that their weighted sum fits 32 bits.
const HEADROOM: u8 = 2;

/// Weight updates are computed with this many extra fractional bits.
const STEP_BITS: u8 = 4;

/// The number of input vectors in use. With [`FEW_CONTEXTS`] all inputs fit one.
const fn rows(contexts: usize) -> usize {
    if contexts == FEW_CONTEXTS { 1 } else { ROWS }
}

#[derive(Clone, Copy)]
pub(super) struct Inputs<S: Simd, const CONTEXTS: usize>([S::Vector; ROWS]);

impl<S: Simd, const CONTEXTS: usize> Inputs<S, CONTEXTS> {
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        [logit_deltas, scaled_deltas]: [S::Vector; 2],
        corrections: S::Vector,
    ) -> Self {
        if CONTEXTS == FEW_CONTEXTS {
            let all = simd.add(simd.add(logit_deltas, simd.second_four(scaled_deltas)), corrections);
            Self([all, simd.splat(0), simd.splat(0)])
        } else {
            Self([logit_deltas, scaled_deltas, corrections])
        }
    }
}

/// All weight sets, stored contiguously.
pub(super) struct Mixer<const CONTEXTS: usize>(Box<[Row; ROWS * ALL_SETS]>);

impl<const CONTEXTS: usize> Mixer<CONTEXTS> {
    pub(super) fn new(context_count: usize) -> Result<Self, crate::Error> {
        let mut sets: Box<[Row; ROWS * ALL_SETS]> = crate::table::zeroed_box()?;
        // The initial weights average each kind of input. Unscaled logit deltas get half that weight.
        let mean = ((1 << WEIGHT_BITS) / (context_count + WIDTH - RECENCY)) as i16;
        let mut first = [Row([mean; WIDTH]); ROWS];
        first[0].0[..CONTEXTS].fill(mean / 2);
        for set in sets.chunks_exact_mut(rows(CONTEXTS)).take(NODE_SETS) {
            set.copy_from_slice(&first[..rows(CONTEXTS)]);
        }
        Ok(Self(sets))
    }

    /// What `inputs` add to the node's logit.
    #[inline(always)]
    pub(super) fn mix<S: Simd>(
        &self,
        simd: S,
        selected: SelectedSets,
        Inputs(mut inputs): Inputs<S, CONTEXTS>,
    ) -> i32 {
        let mut weights = [simd.splat(0); ROWS];
        for row in 0..rows(CONTEXTS) {
            inputs[row] = simd.shift_right(inputs[row], HEADROOM);
            for set in selected.sets::<CONTEXTS>() {
                weights[row] = simd.add(weights[row], simd.load(self.0[set * rows(CONTEXTS) + row]));
            }
        }
        simd.dot(inputs, weights) >> (WEIGHT_BITS - u32::from(HEADROOM))
    }

    /// One gradient step on the selected sets. `error` is already scaled by the learning rate.
    #[inline(always)]
    pub(super) fn learn<S: Simd>(
        &mut self,
        simd: S,
        selected: SelectedSets,
        Inputs(inputs): Inputs<S, CONTEXTS>,
        error: i16,
        noise: u16,
    ) {
        let sets = &mut *self.0;
        for (row, inputs) in inputs.into_iter().enumerate().take(rows(CONTEXTS)) {
            let step = dither(simd, simd.scale(inputs, simd.splat(error)), STEP_BITS, noise);
            for set in selected.sets::<CONTEXTS>() {
                let weights = &mut sets[set * rows(CONTEXTS) + row];
                *weights = simd.store(simd.add(simd.load(*weights), step));
            }
        }
    }
}
