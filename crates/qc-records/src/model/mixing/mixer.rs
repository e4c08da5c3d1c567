//! Adaptive probabilities in hashed tables, and the logistic mixer that joins several of them.

use crate::Error;
use crate::model::io::{Intervals, PROBABILITY_BITS};
use qc_ac::Counter;
use qc_ac::memory::zeroed;

/// The number of contexts that every decision mixes.
pub(super) const INPUTS: usize = 11;

/// Logits are to base 2, with this many bits after the point.
const FRACTION_BITS: u32 = 8;

/// Logits are within ±16.
const MAX_LOGIT: i32 = (16 << FRACTION_BITS) - 1;

const TABLE_BITS: u32 = 12;
const TABLE_LEN: usize = 1 << TABLE_BITS;

struct Curves {
    /// The logit of each probability's top 12 bits.
    stretch: [i16; TABLE_LEN],
    /// The probability of each logit's top 12 bits.
    squash: [u16; TABLE_LEN],
}

static CURVES: Curves = {
    /// 2^(−1/256) and its square, in units of 2^−32.
    const HALF_STEP: u64 = 4_283_353_945;
    const STEP: u64 = 4_271_771_996;
    const fn log(at: usize) -> i16 {
        qc_ac::log2::<FRACTION_BITS>(2 * at as u64 + 1) as i16
    }
    let mut curves = Curves { stretch: [0; TABLE_LEN], squash: [0; TABLE_LEN] };
    let (mut odds, mut at) = (HALF_STEP, 0);
    while at < TABLE_LEN / 2 {
        let (below, above) = (TABLE_LEN / 2 - 1 - at, TABLE_LEN / 2 + at);
        let (logit, lesser) =
            (log(above) - log(below), ((odds << PROBABILITY_BITS) / ((1 << u32::BITS) + odds)) as u16 + 1);
        (curves.stretch[below], curves.stretch[above]) = (-logit, logit);
        (curves.squash[below], curves.squash[above]) = (lesser, lesser.wrapping_neg());
        odds = (odds * STEP) >> u32::BITS;
        at += 1;
    }
    curves
};

/// A counter averages its decisions until there have been this many, and then forgets at that rate.
const MAX_COUNT: u32 = 255;

/// An input's weight depends on its counter's count. The classes are counts up to 1, up to 3, up to 15, and
/// higher.
const TRUST_CLASSES: usize = 4;

/// A *line* has a check of its context, followed by the 15 counters of a tree of up to four decisions. It
/// fills one cache line.
pub(super) const LINE: usize = 16;

const WEIGHT_BITS: u32 = 16;

/// A *lone* decision is not part of a tree. The table has this many counters for lone decisions for each
/// line.
const LONE_PER_LINE: usize = 4;

pub(in crate::model) const BYTES_PER_LINE: usize = (LINE + LONE_PER_LINE) * size_of::<Counter>();

/// The weights start out summing to 1.4, and each moves by its logit times the error over 2^`RATE_BITS`.
const FIRST_WEIGHT: i32 = (14 << WEIGHT_BITS) / (10 * INPUTS as i32);
const RATE_BITS: u32 = 15;

/// A smaller error does not update the weights. That saves time on the many decisions that are nearly
/// certain.
const NEGLIGIBLE_ERROR: i32 = 32;

/// If a flag's single counter gives it at least this probability, the flag is coded under that counter alone,
/// without mixing.
const CERTAIN: u32 = (1 << PROBABILITY_BITS) - (1 << 7);

/// Where each input's counter, or its line, is.
type Places = [usize; INPUTS];

pub(super) struct Mixer<I> {
    pub(super) io: I,
    curves: &'static Curves,
    /// The lines, and then the counters of lone decisions.
    counters: Vec<Counter>,
    /// Where the first line starts, so that lines are aligned to the cache. It has no effect on the result.
    start: usize,
    bits: u32,
    weights: Vec<[[i32; TRUST_CLASSES]; INPUTS]>,
}

impl<I: Intervals> Mixer<I> {
    pub(super) fn new(bits: u8, sets: usize, io: I) -> Result<Self, Error> {
        let counters: Vec<Counter> = zeroed(((LINE + LONE_PER_LINE) << bits) + LINE)?;
        let start = counters.as_ptr().align_offset(LINE * size_of::<Counter>()) % LINE;
        let weights = vec![[[FIRST_WEIGHT; TRUST_CLASSES]; INPUTS]; sets];
        Ok(Self { io, curves: &CURVES, counters, start, bits: bits.into(), weights })
    }

    #[inline(always)]
    fn lone(&self, hash: u64) -> usize {
        self.start + (LINE << self.bits) + (hash >> (u64::BITS - self.bits - LONE_PER_LINE.ilog2())) as usize
    }

    /// The line of each context, which is cleared if another context had it.
    #[inline(always)]
    pub(super) fn lines(&mut self, hashes: &[u64; INPUTS]) -> Places {
        let (mut places, mut checks) = ([0; INPUTS], [0; INPUTS]);
        // Reading all the checks before any branch on them lets their cache misses overlap.
        for input in 0..INPUTS {
            places[input] = self.start + LINE * (hashes[input] >> (u64::BITS - self.bits)) as usize;
            checks[input] = bytemuck::cast(self.counters[places[input]]);
        }
        for input in 0..INPUTS {
            let check = (hashes[input] >> u8::BITS) as u32;
            if checks[input] != check {
                let line = &mut self.counters[places[input]..][..LINE];
                line.fill(Counter::default());
                line[0] = bytemuck::cast(check);
            }
        }
        places
    }

    /// Codes a lone decision with the weights of `set`.
    #[inline(always)]
    pub(super) fn flag(&mut self, hashes: &[u64; INPUTS], set: usize, bit: bool) -> bool {
        let mut places = [0; INPUTS];
        places.iter_mut().zip(hashes).for_each(|(place, &hash)| *place = self.lone(hash));
        self.decide(&places, 0, set, bit)
    }

    /// Like [`flag`](Self::flag), but skips the mixing if the decision is almost certain in the context
    /// `certainty`.
    #[inline(always)]
    pub(super) fn likely_flag(
        &mut self,
        certainty: u64,
        hashes: impl Fn() -> [u64; INPUTS],
        set: usize,
        bit: bool,
    ) -> bool {
        let place = self.lone(certainty);
        let mut counter = self.counters[place];
        let bit = if counter.probability() >= CERTAIN {
            self.io.decide(counter.probability(), bit)
        } else {
            self.flag(&hashes(), set, bit)
        };
        counter.learn(bit, MAX_COUNT);
        self.counters[place] = counter;
        bit
    }

    /// Codes a decision under the counters at `offset` from each of `places`, with the weights of `set`.
    #[inline(always)]
    pub(super) fn decide(&mut self, places: &Places, offset: usize, set: usize, bit: bool) -> bool {
        static TRUST_OF_COUNT: [u8; MAX_COUNT as usize + 1] = {
            let (mut trusts, mut count) = ([0; MAX_COUNT as usize + 1], 0);
            while count < trusts.len() {
                trusts[count] = (count > 1) as u8 + (count > 3) as u8 + (count > 15) as u8;
                count += 1;
            }
            trusts
        };
        let (weights, table) = (&mut self.weights[set], &mut self.counters[offset..]);
        let (mut counters, mut logits, mut trusts, mut sum) =
            ([Counter::default(); INPUTS], [0; INPUTS], [0; INPUTS], 0);
        for input in 0..INPUTS {
            counters[input] = table[places[input]];
            logits[input] = i32::from(
                self.curves.stretch
                    [(counters[input].probability() >> (PROBABILITY_BITS - TABLE_BITS)) as usize],
            );
            trusts[input] =
                usize::from(TRUST_OF_COUNT[(counters[input].count() & MAX_COUNT) as usize]) % TRUST_CLASSES;
            sum += i64::from(weights[input][trusts[input]]) * i64::from(logits[input]);
        }
        let logit = (sum >> WEIGHT_BITS).clamp((-MAX_LOGIT).into(), MAX_LOGIT.into()) as i32;
        let probability = u32::from(self.curves.squash[(logit + MAX_LOGIT + 1) as usize / 2]);
        let bit = self.io.decide(probability, bit);
        let error = (i32::from(bit) << PROBABILITY_BITS) - probability as i32;
        if error.abs() > NEGLIGIBLE_ERROR {
            for input in 0..INPUTS {
                let weight = &mut weights[input][trusts[input]];
                *weight = weight.wrapping_add((logits[input] * error + (1 << (RATE_BITS - 1))) >> RATE_BITS);
            }
        }
        for input in 0..INPUTS {
            counters[input].learn(bit, MAX_COUNT);
            table[places[input]] = counters[input];
        }
        bit
    }
}
