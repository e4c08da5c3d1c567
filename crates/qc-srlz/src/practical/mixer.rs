//! Logistic mixing: combines the predictions of several counters with weights learned by gradient descent.

use qc_ac::Counter;
use qc_ac::log2;
use qc_ac::memory::zeroed;

use super::coder::{Coder, PROBABILITY_BITS};
use super::inline::MapInline;
use super::params::Params;
use crate::Error;

/// The fractional bits of a logit. Logits are in base 2.
const LOGIT_BITS: u32 = 8;
const MAX_LOGIT: i32 = (16 << LOGIT_BITS) - 1;

/// A counter's logit is looked up by this many bits of its probability.
const STRETCH_BITS: u32 = 12;

const WEIGHT_BITS: u32 = 16;
const MAX_WEIGHT: i32 = 1 << (WEIGHT_BITS + 4);

/// The fractional bits of the learning rate.
const RATE_BITS: u32 = 7;

struct Curves {
    logits: [i16; 1 << STRETCH_BITS],
    /// The probability of the less likely outcome, indexed by the absolute value of a logit.
    tail_probabilities: [u16; MAX_LOGIT as usize + 1],
}

static CURVES: Curves = {
    /// 2^(-1/256), in units of 2^-32.
    const STEP: u64 = 4283353945;
    const EVEN: u64 = 1 << u32::BITS;
    const fn log(step: usize) -> i16 {
        log2::<LOGIT_BITS>(2 * step as u64 + 1) as i16
    }
    let mut curves = Curves { logits: [0; _], tail_probabilities: [0; _] };
    let mut step = 0;
    while step < curves.logits.len() {
        curves.logits[step] = log(step) - log(curves.logits.len() - 1 - step);
        step += 1;
    }
    let (mut odds, mut logit) = (EVEN, 0);
    while logit < curves.tail_probabilities.len() {
        let tail = (odds << PROBABILITY_BITS) / (EVEN + odds);
        curves.tail_probabilities[logit] = if tail == 0 { 1 } else { tail as u16 };
        odds = (odds * STEP) >> u32::BITS;
        logit += 1;
    }
    curves
};

/// A table of counters, and sets of weights that each mix `N` of them.
pub(super) struct Mixer<const N: usize> {
    pub(super) counters: Vec<Counter>,
    /// Weights are stored minus their initial value, so the table can start as untouched zero pages.
    sets: Vec<[i32; N]>,
    rate: i32,
    max_count: u32,
    curves: &'static Curves,
}

impl<const N: usize> Mixer<N> {
    const INITIAL_WEIGHT: i32 = (5 << WEIGHT_BITS) / (4 * N as i32);

    pub(super) fn new(params: &Params, sites: usize, sets: usize) -> Result<Self, Error> {
        Ok(Self {
            counters: zeroed(params.table_len(sites))?,
            sets: zeroed(sets)?,
            rate: params.mixer_rate.into(),
            max_count: 4 * u32::from(params.counter_memory),
            curves: &CURVES,
        })
    }

    /// Codes a decision by mixing the counters at `indices`, then updates them and the weights.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        coder: &mut impl Coder,
        indices: [usize; N],
        set: usize,
        bit: bool,
    ) -> bool {
        let step = |index: usize| self.counters[index].probability() >> (PROBABILITY_BITS - STRETCH_BITS);
        let inputs = indices.map_inline(|index| i32::from(self.curves.logits[step(index) as usize]));
        let weights = &mut self.sets[set];
        let sum: i64 =
            (0..N).map(|at| i64::from(inputs[at]) * i64::from(weights[at] + Self::INITIAL_WEIGHT)).sum();
        let logit = ((sum >> WEIGHT_BITS) as i32).clamp(-MAX_LOGIT, MAX_LOGIT);
        let tail = u32::from(self.curves.tail_probabilities[logit.unsigned_abs() as usize]);
        let probability = if logit < 0 { tail } else { (1 << PROBABILITY_BITS) - tail };
        let bit = coder.code(probability, bit);

        let error = (((i32::from(bit) << PROBABILITY_BITS) - probability as i32) * self.rate) >> RATE_BITS;
        for (weight, input) in weights.iter_mut().zip(inputs) {
            *weight = (*weight + ((input * error + (1 << 15)) >> 16)).clamp(-MAX_WEIGHT, MAX_WEIGHT);
        }
        indices.into_iter().for_each(|index| self.counters[index].learn(bit, self.max_count));
        bit
    }
}
