//! The weights of the inputs. They are the sum of several sets, each chosen by something different,
//! so one product and one error serve them all.

use super::choices::{ALL_SETS, Chosen, NODE_SETS};
use super::curves::dither;
use crate::simd::{Row, Simd, WIDTH};

/// The vectors of inputs: opinions, confident opinions and corrections.
pub(super) const ROWS: usize = 3;

/// A weight has this many bits after the point.
const WEIGHT_BITS: u32 = 14;

/// Inputs are shifted down by this, so that their weighted sum fits 32 bits.
const HEADROOM: u8 = 2;

/// Steps are worked out with this many more bits than they keep.
const STEP_BITS: u8 = 4;

type Weights = [Row; ROWS];

pub(super) struct Mixer(Box<[Weights; ALL_SETS]>);

impl Mixer {
    pub(super) fn new(contexts: usize) -> Self {
        let mut sets: Box<[Weights; ALL_SETS]> = bytemuck::zeroed_box();
        // At first each row counts as the mean of its inputs, and the plain opinions as half that.
        let mean = ((1 << WEIGHT_BITS) / (contexts + WIDTH - super::RECENCY)) as i16;
        sets[..NODE_SETS].fill([mean / 2, mean, mean].map(|weight| Row([weight; WIDTH])));
        Self(sets)
    }

    /// What `inputs` add to the node's logit.
    #[inline(always)]
    pub(super) fn mix<S: Simd>(&self, simd: S, chosen: Chosen, mut inputs: [S::Vector; ROWS]) -> i32 {
        let mut weights = [simd.splat(0); ROWS];
        for row in 0..ROWS {
            inputs[row] = simd.shift_right(inputs[row], HEADROOM);
            for set in chosen.0 {
                weights[row] = simd.add(weights[row], simd.load(self.0[set % ALL_SETS][row]));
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
        inputs: [S::Vector; ROWS],
        error: i16,
        noise: u16,
    ) {
        for (row, inputs) in inputs.into_iter().enumerate() {
            let step = dither(simd, simd.scale(inputs, simd.splat(error)), STEP_BITS, noise);
            for set in chosen.0 {
                let weights = &mut self.0[set % ALL_SETS][row];
                *weights = simd.store(simd.add(simd.load(*weights), step));
            }
        }
    }
}
