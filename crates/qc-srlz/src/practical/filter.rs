//! Predicts a value linearly from its neighbours. The weights adapt by normalised least mean squares (NLMS).

use super::neighbours::{BELOW, EARLIER, FAR_BELOW, NEIGHBOURS, NORTH, WEST};

/// The fractional bits of predictions and errors.
pub(super) const FRACTION_BITS: u32 = 3;

const WEIGHT_BITS: u32 = 20;
const MAX_WEIGHT: i64 = 8 << WEIGHT_BITS;

/// The fractional bits of the learning rate.
const RATE_BITS: u32 = 10;

/// The learning rate starts 0.5 higher. That boost is halved after this many updates, and keeps decaying.
const BOOST_HALF_LIFE: u32 = 256;
const BOOST: u32 = BOOST_HALF_LIFE << (RATE_BITS - 1);

/// Inputs are scaled down to this many bits for learning, so that their squares fit.
const LEARNING_BITS: u32 = 12;

/// Added to the input energy, so that a nearly flat neighbourhood does not cause large updates.
const MIN_ENERGY: i64 = 256;

/// The number of nearest neighbours in the site's own plane that the filter uses.
const IN_PLANE: usize = 12;
const TAPS: usize = IN_PLANE + NEIGHBOURS - BELOW;

#[derive(Clone, Default)]
pub(super) struct Filter {
    weights: [i64; TAPS],
    /// Twice each neighbour's difference from the local mean of its plane.
    inputs: [i64; TAPS],
    taps: usize,
    updates: u32,
}

impl Filter {
    /// Predicts a site. `near` omits the neighbours in planes that the array does not have.
    #[inline(always)]
    pub(super) fn predict(&mut self, near: &[u32]) -> i64 {
        let level = |west: usize, north: usize| i64::from(near[west]) + i64::from(near[north]);
        self.taps = 0;
        let mut take = |neighbours: std::ops::Range<usize>, level: i64| {
            for (input, &value) in self.inputs[self.taps..].iter_mut().zip(&near[neighbours.clone()]) {
                *input = 2 * i64::from(value) - level;
            }
            self.taps += neighbours.len();
        };
        take(0..IN_PLANE, level(WEST, NORTH));
        for plane in [BELOW..FAR_BELOW, FAR_BELOW..EARLIER, EARLIER..NEIGHBOURS] {
            if plane.end <= near.len() {
                take(plane.clone(), level(plane.start + 1, plane.start + 2));
            }
        }
        let sum: i64 =
            self.inputs[..self.taps].iter().zip(self.weights).map(|(input, weight)| input * weight).sum();
        (level(WEST, NORTH) << (FRACTION_BITS - 1)) + (sum >> (WEIGHT_BITS + 1 - FRACTION_BITS))
    }

    /// Updates the weights. `error` is the value minus the last prediction.
    #[inline(always)]
    pub(super) fn learn(&mut self, error: i64, rate: u8) {
        /// Extra precision for the gain.
        const GAIN_BITS: u32 = 16;
        let inputs = &self.inputs[..self.taps];
        let largest = inputs.iter().fold(error.abs() >> FRACTION_BITS, |all, input| all | input.abs());
        let shift = (i64::BITS - largest.leading_zeros()).saturating_sub(LEARNING_BITS);
        let energy = MIN_ENERGY + inputs.iter().map(|input| (input >> shift).pow(2)).sum::<i64>();
        let rate = i64::from(u32::from(rate) + BOOST / (BOOST_HALF_LIFE + self.updates));
        self.updates = BOOST.min(self.updates + 1);
        let scale = GAIN_BITS + WEIGHT_BITS + 1 - FRACTION_BITS - RATE_BITS;
        let gain = (((error >> shift) * rate) << scale) / energy;
        for (weight, input) in self.weights.iter_mut().zip(inputs) {
            *weight = (*weight + ((gain * (input >> shift) + (1 << (GAIN_BITS - 1))) >> GAIN_BITS))
                .clamp(-MAX_WEIGHT, MAX_WEIGHT);
        }
    }
}
