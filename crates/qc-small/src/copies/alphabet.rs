//! The symbols. A *token* is a literal or the length of a copy, and a *source* says where a copy comes from.

use crate::mixing::BYTES;

pub(super) const MIN_COPY: usize = 2;

/// Every number is below 2 to this power.
const NUMBER_BITS: u32 = 24;

/// A number is a bucket, which keeps `PRECISION` bits after its first, and then its other bits.
pub(super) struct Buckets<const PRECISION: u32>;

pub(super) type LengthBuckets = Buckets<2>;
pub(super) type DistanceBuckets = Buckets<1>;
pub(super) type PositionBuckets = Buckets<1>;

impl<const PRECISION: u32> Buckets<PRECISION> {
    pub(super) const COUNT: usize = Self::count_below(NUMBER_BITS);

    const fn count_below(bits: u32) -> usize {
        ((bits - PRECISION + 1) << PRECISION) as usize
    }

    /// The bucket of `number`, and how many bits follow it.
    #[inline(always)]
    pub(super) fn of(number: usize) -> (usize, u32) {
        let extra = (number | 1 << PRECISION).ilog2() - PRECISION;
        (((extra as usize) << PRECISION) + (number >> extra), extra)
    }

    /// The least number in `bucket`, and how many bits follow it.
    #[inline(always)]
    pub(super) fn start(bucket: usize) -> (usize, u32) {
        let extra = (bucket >> PRECISION).saturating_sub(1);
        ((bucket - (extra << PRECISION)) << extra, extra as u32)
    }
}

/// Longer copies are cut.
pub(super) const MAX_COPY: usize = MIN_COPY + (1 << LENGTH_BITS) - 1;
const LENGTH_BITS: u32 = 14;

/// The last symbol of each alphabet is the escape, which is followed by any other in plain bits.
pub(super) const TOKENS: usize = BYTES + LengthBuckets::count_below(LENGTH_BITS) + 1;
pub(super) const SOURCES: usize = FIRST_POSITION + PositionBuckets::COUNT + 1;

/// The same distance as the last copy's.
pub(super) const REPEAT: usize = 0;
pub(super) const FIRST_DISTANCE: usize = 1;
pub(super) const FIRST_POSITION: usize = FIRST_DISTANCE + DistanceBuckets::COUNT;

/// Sources have a code for each of this many classes of length.
pub(super) const SOURCE_CODES: usize = 4;

/// Tokens have a context for each byte, after a literal and after a copy.
pub(super) const CONTEXTS: usize = 2 * BYTES;

#[inline(always)]
pub(super) fn context(previous: u8, follows_copy: bool) -> usize {
    usize::from(follows_copy) * BYTES + usize::from(previous)
}

#[inline(always)]
pub(super) fn source_code(len: usize) -> usize {
    (len.ilog2() as usize).min(SOURCE_CODES) - 1
}

/// A symbol, and the plain bits that follow it.
#[derive(Clone, Copy)]
pub(super) struct Coded {
    pub(super) symbol: usize,
    pub(super) extra: usize,
    pub(super) extra_bits: u32,
}

impl Coded {
    #[inline(always)]
    fn new(first: usize, number: usize, (bucket, extra_bits): (usize, u32)) -> Self {
        Self { symbol: first + bucket, extra: number & ((1 << extra_bits) - 1), extra_bits }
    }

    #[inline(always)]
    pub(super) fn literal(byte: u8) -> Self {
        Self::new(0, 0, (byte.into(), 0))
    }

    #[inline(always)]
    pub(super) fn length(len: usize) -> Self {
        Self::new(BYTES, len - MIN_COPY, LengthBuckets::of(len - MIN_COPY))
    }

    /// A copy to `at` from `distance` back, where the input follows `content_len` bytes of the dictionary.
    #[inline(always)]
    pub(super) fn source(distance: usize, last_distance: usize, at: usize, content_len: usize) -> Self {
        if distance == last_distance {
            Self::new(REPEAT, 0, (0, 0))
        } else if distance <= at {
            Self::new(FIRST_DISTANCE, distance - 1, DistanceBuckets::of(distance - 1))
        } else {
            let position = content_len + at - distance;
            Self::new(FIRST_POSITION, position, PositionBuckets::of(position))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_hold_every_number_and_fill_their_alphabets() {
        for number in (0..5000).chain([(1 << NUMBER_BITS) - 1]) {
            let (bucket, extra) = LengthBuckets::of(number);
            assert_eq!(LengthBuckets::start(bucket), (number >> extra << extra, extra));
        }
        assert_eq!(DistanceBuckets::of((1 << NUMBER_BITS) - 1).0, DistanceBuckets::COUNT - 1);
        assert_eq!(Coded::length(MAX_COPY).symbol, TOKENS - 2);
    }
}
