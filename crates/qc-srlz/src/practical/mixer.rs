//! Logistic mixing of counters.

use std::sync::LazyLock;

use qc_ac::log2;

use super::Params;
use super::coder::{Coder, PROBABILITY_BITS};
use super::counter::Counter;
use crate::Error;
use crate::error::zeroed;

/// A logit is in bits, with this many more after the point.
const LOGIT_BITS: u32 = 8;
const MAX_LOGIT: i32 = (16 << LOGIT_BITS) - 1;

/// A counter's logit is looked up by this many bits of its probability.
const STRETCH_BITS: u32 = 12;

const WEIGHT_BITS: u32 = 16;
const MAX_WEIGHT: i32 = 1 << (WEIGHT_BITS + 4);

/// The error is scaled by the rate over 2^this, and its product with an input by 2^-16.
const RATE_BITS: u32 = 7;

struct Curves {
    logits: [i16; 1 << STRETCH_BITS],
    /// Of the less likely outcome, for each magnitude of a logit.
    doubts: [u16; MAX_LOGIT as usize + 1],
}

static CURVES: LazyLock<Curves> = LazyLock::new(|| {
    /// 2^(-1/256), in units of 2^-32.
    const STEP: u64 = 4283353945;
    const EVEN: u64 = 1 << u32::BITS;
    let log = |step: usize| log2::<LOGIT_BITS>(2 * step as u64 + 1) as i16;
    let mut odds = EVEN;
    Curves {
        logits: std::array::from_fn(|step| log(step) - log((1 << STRETCH_BITS) - 1 - step)),
        doubts: std::array::from_fn(|_| {
            let doubt = ((odds << PROBABILITY_BITS) / (EVEN + odds)).max(1) as u16;
            odds = (odds * STEP) >> u32::BITS;
            doubt
        }),
    }
});

/// Counters, and sets of weights for `N` of them at a time.
pub(super) struct Mixer<const N: usize> {
    pub(super) counters: Vec<Counter>,
    /// Less their first value, so that a set costs nothing until it is used.
    sets: Vec<[i32; N]>,
    rate: i32,
    max_count: u32,
    curves: &'static Curves,
}

impl<const N: usize> Mixer<N> {
    const FIRST_WEIGHT: i32 = (5 << WEIGHT_BITS) / (4 * N as i32);

    pub(super) fn new(params: &Params, sites: usize, sets: usize) -> Result<Self, Error> {
        Ok(Self {
            counters: zeroed(params.table_len(sites))?,
            sets: zeroed(sets)?,
            rate: params.mixer_rate.into(),
            max_count: 4 * u32::from(params.counter_memory),
            curves: &CURVES,
        })
    }

    /// Codes a decision by the counters at `places`, and learns from it.
    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl Coder, places: [usize; N], set: usize, bit: bool) -> bool {
        let step = |place: usize| self.counters[place].probability() >> (PROBABILITY_BITS - STRETCH_BITS);
        let inputs = places.map(|place| i32::from(self.curves.logits[step(place) as usize]));
        let weights = &mut self.sets[set];
        let sum: i64 =
            (0..N).map(|at| i64::from(inputs[at]) * i64::from(weights[at] + Self::FIRST_WEIGHT)).sum();
        let logit = ((sum >> WEIGHT_BITS) as i32).clamp(-MAX_LOGIT, MAX_LOGIT);
        let doubt = u32::from(self.curves.doubts[logit.unsigned_abs() as usize]);
        let probability = if logit < 0 { doubt } else { (1 << PROBABILITY_BITS) - doubt };
        let bit = coder.code(probability, bit);

        let error = (((i32::from(bit) << PROBABILITY_BITS) - probability as i32) * self.rate) >> RATE_BITS;
        for (weight, input) in weights.iter_mut().zip(inputs) {
            *weight = (*weight + ((input * error + (1 << 15)) >> 16)).clamp(-MAX_WEIGHT, MAX_WEIGHT);
        }
        places.into_iter().for_each(|place| self.counters[place].learn(bit, self.max_count));
        bit
    }
}
