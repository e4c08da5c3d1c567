//! The weights of the inputs. They are the sum of several sets, each chosen by something different,
//! so one product and one error serve them all.

use super::FEW_CONTEXTS;
use super::choices::{ALL_SETS, Chosen, NODE_SETS};
use super::curves::dither;
use crate::simd::{Row, Simd, WIDTH};

/// The vectors of inputs: opinions, confident opinions and corrections.
const ROWS: usize = 3;

/// A weight has this many bits after the point.
const WEIGHT_BITS: u32 = 14;

/// Inputs are shifted down by this, so that their weighted sum fits 32 bits.
const HEADROOM: u8 = 2;

/// Steps are worked out with this many more bits than they keep.
const STEP_BITS: u8 = 4;

/// The inputs of few contexts share one row, and leave the others 0.
const fn rows(contexts: usize) -> usize {
    if contexts == FEW_CONTEXTS { 1 } else { ROWS }
}

#[derive(Clone, Copy)]
pub(super) struct Inputs<S: Simd, const CONTEXTS: usize>([S::Vector; ROWS]);

impl<S: Simd, const CONTEXTS: usize> Inputs<S, CONTEXTS> {
    #[inline(always)]
    pub(super) fn new(simd: S, [opinions, confident]: [S::Vector; 2], corrections: S::Vector) -> Self {
        if CONTEXTS == FEW_CONTEXTS {
            let all = simd.add(simd.add(opinions, simd.second_four(confident)), corrections);
            Self([all, simd.splat(0), simd.splat(0)])
        } else {
            Self([opinions, confident, corrections])
        }
    }
}

/// The sets end to end.
pub(super) struct Mixer<const CONTEXTS: usize>(Box<[Row; ROWS * ALL_SETS]>);

impl<const CONTEXTS: usize> Mixer<CONTEXTS> {
    pub(super) fn new(context_count: usize) -> Self {
        let mut sets: Box<[Row; ROWS * ALL_SETS]> = bytemuck::zeroed_box();
        // At first each kind of input counts as the mean of its kind, and the plain opinions as half that.
        let mean = ((1 << WEIGHT_BITS) / (context_count + WIDTH - super::RECENCY)) as i16;
        let mut first = [Row([mean; WIDTH]); ROWS];
        first[0].0[..CONTEXTS].fill(mean / 2);
        for set in sets.chunks_exact_mut(rows(CONTEXTS)).take(NODE_SETS) {
            set.copy_from_slice(&first[..rows(CONTEXTS)]);
        }
        Self(sets)
    }

    /// What `inputs` add to the node's logit.
    #[inline(always)]
    pub(super) fn mix<S: Simd>(
        &self,
        simd: S,
        chosen: Chosen,
        Inputs(mut inputs): Inputs<S, CONTEXTS>,
    ) -> i32 {
        let mut weights = [simd.splat(0); ROWS];
        for row in 0..rows(CONTEXTS) {
            inputs[row] = simd.shift_right(inputs[row], HEADROOM);
            for set in chosen.sets::<CONTEXTS>() {
                weights[row] = simd.add(weights[row], simd.load(self.0[set * rows(CONTEXTS) + row]));
            }
        }
        simd.dot(inputs, weights) >> (WEIGHT_BITS - u32::from(HEADROOM))
    }

    /// `error` has been scaled by the rate.
    #[inline(always)]
    pub(super) fn learn<S: Simd>(
        &mut self,
        simd: S,
        chosen: Chosen,
        Inputs(inputs): Inputs<S, CONTEXTS>,
        error: i16,
        noise: u16,
    ) {
        let sets = &mut *self.0;
        for (row, inputs) in inputs.into_iter().enumerate().take(rows(CONTEXTS)) {
            let step = dither(simd, simd.scale(inputs, simd.splat(error)), STEP_BITS, noise);
            for set in chosen.sets::<CONTEXTS>() {
                let weights = &mut sets[set * rows(CONTEXTS) + row];
                *weights = simd.store(simd.add(simd.load(*weights), step));
            }
        }
    }
}
