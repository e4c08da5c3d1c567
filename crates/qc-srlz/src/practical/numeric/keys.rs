//! Keys: integers that have the order of the numbers that they stand for, with no gaps between them. Every bit
//! pattern has a key, so NaNs keep their payloads and zero keeps its sign.

use super::fields::{BulkCoder, Field, Fields};
use super::sample;
use crate::Error;

/// What the 64-bit words of an array mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Number {
    /// Integers, signed or not. A narrower signed type should be sign-extended.
    Integer,
    /// The bits of an `f32`, in the low half.
    F32,
    /// The bits of an `f64`.
    F64,
}

impl Number {
    fn sign_bit(self) -> u64 {
        1 << (if self == Self::F32 { u32::BITS } else { u64::BITS } - 1)
    }

    fn fraction_bits(self) -> u32 {
        (if self == Self::F32 { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS }) - 1
    }
}

/// The greatest power of two that is at most `value`, which is positive and normal.
#[inline(always)]
pub(super) fn power_of_two_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

/// Rounds down, and saturates. Most x86 builds have no instruction for `f64::floor`.
#[inline(always)]
pub(super) fn floor(value: f64) -> i64 {
    let truncated = value as i64;
    truncated.saturating_sub((truncated as f64 > value).into())
}

/// Rounds halves up, and saturates.
#[inline(always)]
pub(super) fn nearest_integer(value: f64) -> i64 {
    let below = floor(value);
    below.saturating_add((value - below as f64 >= 0.5).into())
}

/// How many low bits are zero in all of `words`.
pub(super) fn zero_bits(words: &[u64]) -> u32 {
    words.iter().fold(0, |used, word| used | word).trailing_zeros()
}

/// A key as parts of a hash.
#[inline(always)]
pub(super) fn halves(key: i64) -> [u32; 2] {
    [key as u32, (key >> u32::BITS) as u32]
}

/// The mapping between an array's words, their keys and their values.
#[derive(Clone, Copy)]
pub(super) struct Keys {
    pub(super) number: Number,
    /// The low bits that are zero in every float, as when `f32` was widened to `f64`.
    zero_bits: u32,
    /// Integers are counted from here, so that large ones with small differences keep their precision as values.
    base: u64,
}

impl Keys {
    pub(super) fn new(number: Number) -> Self {
        Self { number, zero_bits: 0, base: 0 }
    }

    pub(super) fn fit(number: Number, words: &[u64]) -> Self {
        /// The median of this many integers is unlikely to be an outlier.
        const BASE_SAMPLE: usize = 63;
        if number != Number::Integer {
            return Self { zero_bits: zero_bits(words).min(number.fraction_bits()), ..Self::new(number) };
        }
        let sample = sample::sorted(words, BASE_SAMPLE, |word| word as i64);
        Self { base: sample[sample.len() / 2] as u64, ..Self::new(number) }
    }

    pub(super) fn code(&mut self, coder: &mut impl BulkCoder, fields: &mut Fields) -> Result<(), Error> {
        if self.number == Number::Integer {
            self.base = fields.code_signed(coder, Field::Key, self.base as i64) as u64;
            return Ok(());
        }
        let zero_bits = fields.code(coder, Field::Header, self.zero_bits.into());
        if zero_bits > self.number.fraction_bits().into() {
            return Err(Error::Malformed("has more zero bits than a float has fraction bits"));
        }
        self.zero_bits = zero_bits as u32;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn key(self, word: u64) -> i64 {
        if self.number == Number::Integer {
            return word.wrapping_sub(self.base) as i64;
        }
        let sign = self.number.sign_bit();
        let magnitude = ((word & (sign - 1)) >> self.zero_bits) as i64;
        if word & sign == 0 { magnitude } else { !magnitude }
    }

    #[inline(always)]
    pub(super) fn word(self, key: i64) -> u64 {
        if self.number == Number::Integer {
            return (key as u64).wrapping_add(self.base);
        }
        let sign = self.number.sign_bit();
        let (sign_if_negative, magnitude) = if key < 0 { (sign, !key) } else { (0, key) };
        sign_if_negative | (magnitude as u64) << self.zero_bits & (sign - 1)
    }

    #[inline(always)]
    pub(super) fn value(self, key: i64) -> f64 {
        match self.number {
            Number::Integer => key as f64,
            Number::F32 => f32::from_bits(self.word(key) as u32).into(),
            Number::F64 => f64::from_bits(self.word(key)),
        }
    }

    /// The key of `value`, which is not NaN, rounded as a conversion to the array's precision would round it.
    #[inline(always)]
    pub(super) fn nearest(self, value: f64) -> i64 {
        let word = match self.number {
            Number::Integer => return nearest_integer(value),
            Number::F32 => (value as f32).to_bits().into(),
            Number::F64 => value.to_bits(),
        };
        let half_to_even = ((1 << self.zero_bits) - 1 + (word >> self.zero_bits & 1)) / 2;
        self.key(word + half_to_even)
    }

    /// The key of the least number that is at least `value`.
    #[inline(always)]
    pub(super) fn ceiling(self, value: f64) -> i64 {
        let key = self.nearest(value);
        key.wrapping_add((self.value(key) < value).into())
    }

    /// The distance between consecutive numbers of about this `magnitude`. It is a power of two.
    #[inline(always)]
    pub(super) fn spacing(self, magnitude: f64) -> f64 {
        let least = match self.number {
            Number::Integer => 1.0 / f64::EPSILON,
            Number::F32 => f32::MIN_POSITIVE.into(),
            Number::F64 => f64::MIN_POSITIVE,
        };
        let steps = 1_i64 << (self.number.fraction_bits() - self.zero_bits);
        power_of_two_below(magnitude.clamp(least, f64::MAX)) / steps as f64
    }
}
