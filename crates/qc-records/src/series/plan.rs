//! Choosing a leaf's coding from a sample. None of this is part of the format.

use super::Integer;
use super::alphabet::{self, CONTEXTS, Kind};
use super::leaf::Coding;
use crate::logarithm::{BIT, Cost, entropy, weighted_log};

/// The sample is this many windows of this length.
const WINDOWS: usize = 8;
const WINDOW_LEN: usize = 192;

/// The cost of a leaf's header and lanes, and the cost of describing each class that has a code.
const HEAD_COST: Cost = 36 * BIT;
const CLASS_COST: Cost = 9 * BIT / 2;

/// A sample's entropy is too low by about this for each class in it.
const CLASS_BIAS: Cost = 3 * BIT / 4;

/// A prefix code uses whole bits, which costs about this much more than the entropy for each integer.
const ROUNDING_COST: Cost = BIT / 32;

const SMALL: usize = 1 << Kind::SMALL_BITS[Kind::SMALL_BITS.len() - 1];
const BUCKETS: usize = 256;

/// Counts from a sample of a series. `small` and `buckets` are indexed first by sign.
struct Survey {
    len: usize,
    small: [[u16; SMALL]; 2],
    /// The counts of the magnitudes that are not small, by bucket.
    buckets: [[u16; BUCKETS]; 2],
    place_bits: Cost,
    /// The counts of integers by the context that they are coded in, and then by the context that they give
    /// the next.
    contexts: [[u16; CONTEXTS]; CONTEXTS],
    range: (i64, i64),
}

/// The best coding of `values`, which must not be empty, and an estimate of its cost.
pub(super) fn best<T: Integer>(values: &[T]) -> (Coding, Cost) {
    let survey = Survey::new(values);
    let whole = |cost: Cost| cost * values.len() as Cost / survey.len as Cost;
    let bias = |classes: Cost| whole(classes * CLASS_BIAS) - classes * CLASS_BIAS;
    let priced = Kind::SMALL_BITS.map(|small_bits| {
        let (cost, classes) = survey.cost(small_bits);
        (whole(cost) + bias(classes) + classes * CLASS_COST, classes, small_bits)
    });
    let (cost, classes, small_bits) = priced.into_iter().min().unwrap_or_default();
    let (gain, contexts) = survey.gain_of_contexts();
    let outlay = (contexts - 1) * (classes * CLASS_COST + bias(contexts)) + cost / 128;
    let kind = Kind { small_bits, has_contexts: whole(gain) > outlay };
    let cost = cost.saturating_sub(whole(gain).saturating_sub(outlay)) + ROUNDING_COST * values.len() as Cost;
    let plain_cost = |range| Cost::from(width(range)) * BIT * values.len() as Cost;
    if plain_cost(survey.range) <= cost {
        let range = values.iter().fold(survey.range, |range, &value| widened(range, value.into()));
        if plain_cost(range) <= cost {
            return (Coding::Plain { least: range.0, bits: width(range) }, HEAD_COST + plain_cost(range));
        }
    }
    (Coding::Prefixed(kind), HEAD_COST + cost)
}

/// Estimates the cost of `values` as a leaf.
pub(crate) fn cost<T: Integer>(values: &[T]) -> Cost {
    if values.is_empty() { 0 } else { best(values).1 }
}

/// Estimates the cost of `values` in a pool.
pub(super) fn pooled_cost<T: Integer>(values: &[T]) -> Cost {
    let bits = |value: i64| u64::BITS - value.unsigned_abs().leading_zeros();
    values
        .iter()
        .map(|&value| Cost::from(2 + bits(value.into()) + (bits(value.into()) + 1).ilog2()) * BIT)
        .sum()
}

#[inline(always)]
fn widened((least, most): (i64, i64), value: i64) -> (i64, i64) {
    (least.min(value), most.max(value))
}

fn width((least, most): (i64, i64)) -> u32 {
    (most.abs_diff(least) | 1).ilog2() + 1
}

impl Survey {
    fn new<T: Integer>(values: &[T]) -> Self {
        let (small, buckets, contexts) = bytemuck::Zeroable::zeroed();
        let mut survey =
            Self { len: 0, small, buckets, place_bits: 0, contexts, range: (i64::MAX, i64::MIN) };
        let mut before = 0;
        for part in values.chunks(values.len().div_ceil(WINDOWS).max(WINDOW_LEN)) {
            let window = &part[part.len().saturating_sub(WINDOW_LEN)..];
            survey.len += window.len();
            for value in window.iter().map(|&value| value.into()) {
                let (sign, magnitude) = (usize::from(value < 0), alphabet::magnitude(value));
                let ((bucket, bits), after) =
                    (alphabet::bucket(magnitude), alphabet::context(value.unsigned_abs()));
                let is_small = magnitude < SMALL as u64;
                survey.small[sign][magnitude as usize % SMALL] += u16::from(is_small);
                survey.buckets[sign][bucket as usize % BUCKETS] += u16::from(!is_small);
                survey.place_bits += Cost::from(bits) * Cost::from(!is_small);
                survey.contexts[std::mem::replace(&mut before, after)][after] += 1;
                survey.range = widened(survey.range, value);
            }
        }
        survey
    }

    /// The entropy of the sample under the alphabet with these `small_bits`, and its number of classes.
    fn cost(&self, small_bits: u32) -> (Cost, Cost) {
        let (mut saved, mut classes, mut place_bits) = (0, 0, self.place_bits);
        let mut add = |count: u16| {
            if count > 0 {
                (saved, classes) = (saved + weighted_log(count.into()), classes + 1);
            }
        };
        let largest = alphabet::magnitude(self.range.0).max(alphabet::magnitude(self.range.1));
        for (small, buckets) in self.small.iter().zip(&self.buckets).take(1 + usize::from(self.range.0 < 0)) {
            let mut magnitude = 0;
            while magnitude < SMALL && magnitude as u64 <= largest {
                let bits = if magnitude < 1 << small_bits { 0 } else { alphabet::bucket(magnitude as u64).1 };
                let count: u16 = small[magnitude..][..1 << bits].iter().sum();
                add(count);
                (place_bits, magnitude) =
                    (place_bits + Cost::from(bits) * Cost::from(count), magnitude + (1 << bits));
            }
            buckets[..=alphabet::bucket(largest).0 as usize].iter().copied().for_each(&mut add);
        }
        ((weighted_log(self.len) + place_bits * BIT).saturating_sub(saved), classes)
    }

    /// What contexts save on the sample, and how many are used.
    fn gain_of_contexts(&self) -> (Cost, Cost) {
        let cost = |counts: &[u16; CONTEXTS]| entropy(counts.iter().copied().map(usize::from));
        let overall = std::array::from_fn(|after| self.contexts.iter().map(|counts| counts[after]).sum());
        let used = self.contexts.iter().filter(|counts| counts.iter().any(|&count| count > 0)).count();
        (cost(&overall).saturating_sub(self.contexts.iter().map(cost).sum()), used as Cost)
    }
}
