//! The features from which the binary model's contexts are built, and each lane's current values of them.

use std::ops::BitOr;

use crate::SymbolInfo;
use crate::hash::{GOLDEN, fold};
use crate::history::{History, LayoutUpdate};

const FEATURES: usize = u16::BITS as usize;

/// The feature [`BinaryContext::PASSAGE`] changes every 2^`PASSAGE_BITS` symbols.
const PASSAGE_BITS: u32 = 11;

/// A context of the binary model: a set of features of the preceding symbols. Combine them with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BinaryContext(pub(super) [u8; 2]);

impl BinaryContext {
    /// The empty set.
    pub const NONE: Self = Self([0; 2]);
    /// The last symbol.
    pub const LAST: Self = Self::number(0);
    /// The second last symbol. On its own it is a skip-gram context.
    pub const SECOND_LAST: Self = Self::number(1);
    /// The third last symbol.
    pub const THIRD_LAST: Self = Self::number(2);
    /// The fourth last symbol.
    pub const FOURTH_LAST: Self = Self::number(3);
    /// The stem of the last word.
    pub const WORD: Self = Self::number(4);
    /// The stem of the word before it.
    pub const SECOND_WORD: Self = Self::number(5);
    /// The stem of the last rare word.
    pub const RARE_WORD: Self = Self::number(6);
    /// The last shape.
    pub const SHAPE: Self = Self::number(7);
    /// The three shapes before it.
    pub const OLDER_SHAPES: Self = Self::number(8);
    /// The innermost open bracket, and whether a quotation is open inside it.
    pub const BRACKET: Self = Self::number(9);
    /// The column.
    pub const COLUMN: Self = Self::number(10);
    /// The indentation of the line.
    pub const INDENT: Self = Self::number(11);
    /// The two symbols that followed the previous two occurrences of the last symbol.
    pub const FOLLOWERS: Self = Self::number(12);
    /// The symbol that the first match model expects.
    pub const MATCH: Self = Self::number(13);
    /// The position, in units of 2,048 symbols.
    pub const PASSAGE: Self = Self::number(14);
    /// A hash of the last eight symbols, in which all numbers count as the same symbol.
    pub const PATTERN: Self = Self::number(15);

    const fn number(number: u32) -> Self {
        Self((1_u16 << number).to_le_bytes())
    }

    /// All these sets together, for use in constants.
    pub const fn all(sets: &[Self]) -> Self {
        let [Self([low, high]), rest @ ..] = sets else { return Self::NONE };
        let Self([other_low, other_high]) = Self::all(rest);
        Self([*low | other_low, *high | other_high])
    }

    /// Hashes the `values` of the features in this context.
    #[inline(always)]
    pub(super) fn hash(self, values: &[u32; FEATURES]) -> u64 {
        let mut left = u16::from_le_bytes(self.0);
        let mut hash = u64::from(left);
        while left != 0 {
            let value = values[left.trailing_zeros() as usize % FEATURES];
            hash = (hash.rotate_left(u32::BITS) ^ u64::from(value)).wrapping_mul(GOLDEN);
            left &= left - 1;
        }
        fold(hash, GOLDEN)
    }
}

impl BitOr for BinaryContext {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::all(&[self, other])
    }
}

/// The state from which a lane computes its features.
#[derive(Clone, Copy, Default)]
pub(super) struct FeatureState {
    history: History,
    /// The last four symbols, most recent first, each plus 1.
    symbols: [u32; 4],
    stems: [u32; 2],
    rare_stem: u32,
    pattern: u32,
}

impl FeatureState {
    #[inline(always)]
    pub(super) fn push(&mut self, symbol: u32, info: &SymbolInfo, is_rare: bool) {
        const PATTERN_SHIFT: u32 = u32::BITS / 8;
        self.history.push(symbol, LayoutUpdate::of(info));
        self.symbols = [symbol + 1, self.symbols[0], self.symbols[1], self.symbols[2]];
        if info.stem != 0 {
            self.stems = [info.stem, self.stems[0]];
            self.rare_stem = if is_rare { info.stem } else { self.rare_stem };
        }
        let normalised = if info.is_number { u32::MAX } else { symbol + 1 };
        self.pattern = self.pattern << PATTERN_SHIFT ^ normalised.wrapping_mul((GOLDEN >> u32::BITS) as u32);
    }

    #[inline(always)]
    pub(super) fn shapes_and_column(&self) -> u64 {
        self.history.shapes_and_column()
    }

    /// The values of all features, in the order of their bits.
    #[inline(always)]
    pub(super) fn values(&self, followers: u32, expected: Option<u32>, position: usize) -> [u32; FEATURES] {
        let Self {
            symbols: [last, second, third, fourth],
            stems: [word, second_word],
            rare_stem,
            pattern,
            ..
        } = *self;
        let [shapes, bracket, column, indent] = self.history.layout();
        let (matched, passage) = (expected.map_or(0, |symbol| symbol + 1), (position >> PASSAGE_BITS) as u32);
        [
            last,
            second,
            third,
            fourth,
            word,
            second_word,
            rare_stem,
            shapes & 0xFF,
            shapes >> 8,
            bracket,
            column,
            indent,
            followers,
            matched,
            passage,
            pattern,
        ]
    }
}
