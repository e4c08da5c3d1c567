//! The symbols. A *token* is a literal or the length of a copy, and a *source* says where a copy comes from.

use crate::mixing::BYTES;

pub(super) const MIN_COPY: usize = 2;

/// Every number is below `2^NUMBER_BITS`.
const NUMBER_BITS: u32 = 24;

/// A number is coded as a bucket and then plain bits. The bucket gives the number's length and the
/// `PRECISION` bits after its leading one.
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

/// The longest copy. Longer repeats take several.
pub(super) const MAX_COPY: usize = MIN_COPY + (1 << LENGTH_BITS) - 1;
const LENGTH_BITS: u32 = 14;

/// The sizes of the two alphabets. The last symbol of each is the escape, which is followed by another symbol
/// in plain bits.
pub(super) const TOKENS: usize = BYTES + LengthBuckets::count_below(LENGTH_BITS) + 1;
pub(super) const SOURCES: usize = FIRST_POSITION + PositionBuckets::COUNT + 1;

/// The source that has the same distance as the previous copy.
pub(super) const REPEAT: usize = 0;
pub(super) const FIRST_DISTANCE: usize = 1;
pub(super) const FIRST_POSITION: usize = FIRST_DISTANCE + DistanceBuckets::COUNT;

/// Copies are divided into this many classes by length, and each class has its own code for sources.
pub(super) const SOURCE_CODES: usize = 4;

/// A token's context is the previous byte, and whether that came from a literal or a copy.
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

    /// The source of a copy to `at` from `distance` back. The input is taken to follow the dictionary's
    /// `content_len` bytes.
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
