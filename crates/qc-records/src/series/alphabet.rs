//! The classes of a leaf's integers under the prefix code.
//!
//! An alphabet has two halves, one for the integers from 0 up and one for those from −1 down. An integer's
//! *magnitude* is its position in its half. A half has a class for each small magnitude, then buckets for the
//! middle ones, and then a class for each bucket of large magnitudes. The low bits of a large magnitude are
//! stored apart, as plain bits.

use std::hint::select_unpredictable as select;

use once_cell::race::OnceBox;
use qc_ac::prefix::{Alphabet, Symbol};

use super::MAX_BITS;

/// Each power of two is cut into 2^`BUCKET_BITS` buckets. This must match the buckets of the prefix code.
const BUCKET_BITS: u32 = 2;

/// Magnitudes from here on are large.
const LARGE: u32 = 1 << 18;
const LARGE_CLASSES: u32 = (MAX_BITS - LARGE.ilog2()) << BUCKET_BITS;

/// The number of values in each half of the alphabet.
const HALF: u32 = LARGE + LARGE_CLASSES;

/// An integer's context is the number of these thresholds that the previous integer's size reaches.
const CONTEXT_MAGNITUDES: [u32; 6] = [1, 2, 4, 16, 256, 8192];
pub(super) const CONTEXTS: usize = CONTEXT_MAGNITUDES.len() + 1;

/// Which of the alphabets a leaf has.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    /// Each magnitude below 2^`small_bits` has a class of its own.
    pub(super) small_bits: u32,
    pub(super) has_contexts: bool,
}

impl Kind {
    pub(super) const SMALL_BITS: [u32; 3] = [3, 5, 7];
    pub(super) const COUNT: usize = 2 * Self::SMALL_BITS.len();

    pub(super) fn from_number(number: usize) -> Self {
        Self { small_bits: Self::SMALL_BITS[number / 2], has_contexts: number % 2 == 1 }
    }

    pub(super) fn number(self) -> usize {
        2 * Self::SMALL_BITS.partition_point(|&bits| bits < self.small_bits) + usize::from(self.has_contexts)
    }

    pub(super) fn alphabet(self) -> &'static Alphabet {
        static ALPHABETS: [OnceBox<Alphabet>; Kind::COUNT] = [const { OnceBox::new() }; _];
        ALPHABETS[self.number()].get_or_init(|| {
            let mut alphabet = Alphabet::default();
            let context = |magnitude: u32| u8::from(self.has_contexts) * context(magnitude.into()) as u8;
            for least in [0, 1] {
                (0..1 << self.small_bits).for_each(|magnitude| alphabet.push(1, context(least + magnitude)));
                (self.small_bits..LARGE.ilog2())
                    .for_each(|bits| alphabet.push_buckets(1 << bits..2 << bits, context(1 << bits)));
                (0..LARGE_CLASSES).for_each(|_| alphabet.push(1, context(LARGE)));
            }
            Box::new(alphabet)
        })
    }

    /// The symbol of `integer`, and how many of the low bits of its magnitude are kept apart.
    #[inline(always)]
    pub(super) fn symbol(self, integer: i64) -> (Symbol, u32) {
        let (magnitude, small) = (magnitude(integer), 1 << self.small_bits);
        let (class, bits) = bucket(magnitude);
        let skipped = small - bucket(small.into()).0;
        let half = (bucket(1 << MAX_BITS).0 + skipped) * u32::from(integer < 0);
        let (is_small, is_large) = (magnitude < small.into(), magnitude >= LARGE.into());
        let place = select(is_small | is_large, 0, (magnitude & ((1 << bits) - 1)) as u32);
        (
            Alphabet::symbol(half + select(is_small, magnitude as u32, class + skipped)) | place,
            select(is_large, bits, 0),
        )
    }
}

/// The integers 0, 1, 2 and the integers −1, −2, −3 both have the magnitudes 0, 1, 2.
#[inline(always)]
pub(super) fn magnitude(integer: i64) -> u64 {
    (integer ^ integer >> (i64::BITS - 1)) as u64
}

/// The bucket of `magnitude`, and the number of low bits that tell the magnitudes in that bucket apart.
#[inline(always)]
pub(super) fn bucket(magnitude: u64) -> (u32, u32) {
    let bits = (magnitude | 1 << BUCKET_BITS).ilog2() - BUCKET_BITS;
    ((bits << BUCKET_BITS) + (magnitude >> bits) as u32, bits)
}

/// The context after an integer of this absolute `size`.
#[inline(always)]
pub(super) fn context(size: u64) -> usize {
    CONTEXT_MAGNITUDES.iter().filter(|&&least| size >= least.into()).count()
}

/// The integer of a decoded `value` that is not large.
#[inline(always)]
pub(super) fn small_integer(value: u32) -> i64 {
    select(value < HALF, value as i32, !(value.wrapping_sub(HALF) as i32)).into()
}

/// The integer of any decoded `value`. `take` reads the given number of the plain bits that are stored apart.
#[inline(always)]
pub(super) fn integer(value: u32, take: impl FnOnce(u32) -> u64) -> i64 {
    let magnitude = select(value < HALF, value, value.wrapping_sub(HALF));
    let (is_large, class) = (magnitude >= LARGE, magnitude.wrapping_sub(LARGE));
    let bits = select(is_large, LARGE.ilog2() - BUCKET_BITS + (class >> BUCKET_BITS), 0);
    let high = select(is_large, 1 << BUCKET_BITS | (class % (1 << BUCKET_BITS)), magnitude);
    (u64::from(high) << bits | take(bits)) as i64 ^ -i64::from(value >= HALF)
}
