//! Adaptive probabilities in hashed tables, and the logistic mixer that joins several of them.

use std::sync::LazyLock;

use super::io::{Decisions, PROBABILITY_BITS};
use crate::Error;
use crate::error::zeroed;

/// Logarithms and logits are to base 2, with this many bits after the point.
const FRACTION_BITS: u32 = 8;

/// Logits are within ±16.
const MAX_LOGIT: i32 = (16 << FRACTION_BITS) - 1;

const TABLE_BITS: u32 = 12;
const TABLE_LEN: usize = 1 << TABLE_BITS;

pub(crate) struct Logarithms([u16; TABLE_LEN]);

impl Logarithms {
    /// log₂ of `number` in 256ths, or 0 for 0.
    #[inline(always)]
    pub(crate) fn of(&self, number: u64) -> u32 {
        let dropped = (u64::BITS - number.leading_zeros()).saturating_sub(TABLE_BITS);
        u32::from(self.0[(number >> dropped) as usize % TABLE_LEN]) + (dropped << FRACTION_BITS)
    }
}

pub(crate) fn log2() -> &'static Logarithms {
    static LOGARITHMS: LazyLock<Logarithms> = LazyLock::new(|| {
        Logarithms(std::array::from_fn(|at| qc_ac::log2::<FRACTION_BITS>(at.max(1) as u64) as u16))
    });
    &LOGARITHMS
}

struct Curves {
    /// The logit of each probability's top 12 bits.
    stretch: [i16; TABLE_LEN],
    /// The probability of each logit's top 12 bits.
    squash: [u16; TABLE_LEN],
}

static CURVES: LazyLock<Curves> = LazyLock::new(|| {
    /// 2^(−1/256) and its square, in units of 2^−32.
    const HALF_STEP: u64 = 4_283_353_945;
    const STEP: u64 = 4_271_771_996;
    let log = |at: usize| qc_ac::log2::<FRACTION_BITS>(2 * at as u64 + 1) as i16;
    let mut curves = Curves { stretch: [0; TABLE_LEN], squash: [0; TABLE_LEN] };
    let mut odds = HALF_STEP;
    for at in 0..TABLE_LEN / 2 {
        let (below, above) = (TABLE_LEN / 2 - 1 - at, TABLE_LEN / 2 + at);
        let (logit, lesser) =
            (log(above) - log(below), ((odds << PROBABILITY_BITS) / ((1 << u32::BITS) + odds)) as u16 + 1);
        (curves.stretch[below], curves.stretch[above]) = (-logit, logit);
        (curves.squash[below], curves.squash[above]) = (lesser, lesser.wrapping_neg());
        odds = (odds * STEP) >> u32::BITS;
    }
    curves
});

/// A signed offset from a probability of ½ in the top 22 bits, and in the low 10 how often it has been updated.
type Counter = i32;

const COUNT_BITS: u32 = 10;
const COUNT_MASK: i32 = (1 << COUNT_BITS) - 1;

/// A counter averages its decisions until there have been this many, and then forgets at that rate.
const MAX_COUNT: i32 = 255;

/// The counts that have weights of their own.
const TRUST_CLASSES: usize = 4;

/// The counters of a tree of up to four decisions, behind a check of their context. It fills a cache line.
pub(super) const LINE: usize = 16;

const WEIGHT_BITS: u32 = 16;
const MAX_WEIGHT: i32 = 8 << WEIGHT_BITS;

#[inline(always)]
fn probability(counter: Counter) -> u32 {
    (counter ^ Counter::MIN) as u32 >> (u32::BITS - PROBABILITY_BITS)
}

#[inline(always)]
fn updated(counter: Counter, bit: bool) -> Counter {
    static RATES: [i32; MAX_COUNT as usize + 1] = {
        let (mut rates, mut count) = ([0; MAX_COUNT as usize + 1], 0);
        while count < rates.len() {
            rates[count] = (2 << PROBABILITY_BITS) / (2 * count as i32 + 3);
            count += 1;
        }
        rates
    };
    let (offset, count) = (counter >> COUNT_BITS, counter & MAX_COUNT);
    let target = (if bit { Counter::MAX } else { Counter::MIN }) >> COUNT_BITS;
    let step = (i64::from(target - offset) * i64::from(RATES[count as usize])) >> PROBABILITY_BITS;
    (offset + step as i32) << COUNT_BITS | MAX_COUNT.min(count + 1)
}

pub(super) struct Mixer<const INPUTS: usize> {
    curves: &'static Curves,
    /// Lines, and then as many counters again as there are lines, for lone decisions.
    counters: Vec<Counter>,
    /// Where the first line starts, so that lines are aligned to the cache. It has no effect on the result.
    start: usize,
    bits: u32,
    weights: Vec<[[i32; TRUST_CLASSES]; INPUTS]>,
    rate: i32,
}

impl<const INPUTS: usize> Mixer<INPUTS> {
    pub(super) const BYTES_PER_LINE: usize = (LINE + LONE_PER_LINE) * size_of::<Counter>();

    pub(super) fn new(bits: u8, sets: usize) -> Result<Self, Error> {
        let counters: Vec<Counter> = zeroed(((LINE + LONE_PER_LINE) << bits) + LINE)?;
        let start = counters.as_ptr().align_offset(LINE * size_of::<Counter>()) % LINE;
        let first = (crate::effort::env("W0", 14) as i32 * (1 << WEIGHT_BITS)) / (10 * INPUTS as i32);
        let weights = vec![[[first; TRUST_CLASSES]; INPUTS]; if INPUTS == 1 { 0 } else { sets }];
        Ok(Self {
            curves: &CURVES,
            counters,
            start,
            bits: bits.into(),
            weights,
            rate: crate::effort::env("LR", 15) as i32,
        })
    }

    /// The counter of a lone decision in the context `hash`.
    #[inline(always)]
    pub(super) fn lone(&self, hash: u64) -> usize {
        self.start + (LINE << self.bits) + (hash >> (u64::BITS - self.bits - LONE_PER_LINE.ilog2())) as usize
    }

    /// The line of the context `hash`, which is cleared if another context had it.
    #[inline(always)]
    pub(super) fn line(&mut self, hash: u64) -> usize {
        let at = self.start + LINE * (hash >> (u64::BITS - self.bits)) as usize;
        let (line, check) = (&mut self.counters[at..at + LINE], (hash >> u8::BITS) as Counter);
        if line[0] != check {
            line.fill(0);
            line[0] = check;
        }
        at
    }

    /// Codes a decision under the counters at `offset` from each of `places`, with the weights of `set`.
    #[inline(always)]
    pub(super) fn decide(
        &mut self,
        io: &mut impl Decisions,
        places: &[usize; INPUTS],
        offset: usize,
        set: usize,
        bit: bool,
    ) -> bool {
        let counters = places.map(|place| self.counters[place + offset]);
        let bit = if INPUTS == 1 {
            io.decide(probability(counters[0]).max(1), bit)
        } else {
            self.mix(io, &counters, set, bit)
        };
        for (place, counter) in places.iter().zip(counters) {
            self.counters[place + offset] = updated(counter, bit);
        }
        bit
    }

    #[inline(always)]
    fn mix(&mut self, io: &mut impl Decisions, counters: &[Counter; INPUTS], set: usize, bit: bool) -> bool {
        let weights = &mut self.weights[set];
        let logits = counters.map(|counter| {
            i32::from(self.curves.stretch[(probability(counter) >> (PROBABILITY_BITS - TABLE_BITS)) as usize])
        });
        // Counts of up to 1, 2 or 3, up to 15, and more.
        let trusts = counters.map(|counter| {
            let count = counter & COUNT_MASK;
            usize::from(count > 1) + usize::from(count > 3) + usize::from(count > 15)
        });
        let sum: i64 = (0..INPUTS)
            .map(|input| i64::from(weights[input][trusts[input]]) * i64::from(logits[input]))
            .sum();
        let logit = ((sum >> WEIGHT_BITS) as i32).clamp(-MAX_LOGIT, MAX_LOGIT);
        let probability = u32::from(self.curves.squash[(logit + MAX_LOGIT + 1) as usize / 2]);
        let bit = io.decide(probability, bit);
        let error = (i32::from(bit) << PROBABILITY_BITS) - probability as i32;
        if error.abs() > NEGLIGIBLE_ERROR {
            for input in 0..INPUTS {
                let weight = &mut weights[input][trusts[input]];
                *weight = (*weight + ((logits[input] * error + (1 << (self.rate - 1))) >> self.rate))
                    .clamp(-MAX_WEIGHT, MAX_WEIGHT);
            }
        }
        bit
    }
}

/// There are this many counters for lone decisions to each line.
const LONE_PER_LINE: usize = 4;

/// The weights learn nothing from a smaller error, which saves time on the many decisions that are nearly certain.
const NEGLIGIBLE_ERROR: i32 = 32;
