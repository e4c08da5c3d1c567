//! What a context of the binary model can be made of, and a lane's memory of those things.

use std::ops::BitOr;

use crate::SymbolInfo;
use crate::hash::{GOLDEN, fold};
use crate::history::{Effect, History};

const CLUES: usize = u16::BITS as usize;

/// A passage is 2^this symbols.
const PASSAGE_BITS: u32 = 11;

/// A set of things known before a symbol is coded, which together are a context. Join them with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clues(pub(super) [u8; 2]);

impl Clues {
    /// The empty set.
    pub const NONE: Self = Self([0; 2]);
    /// The last symbol.
    pub const LAST: Self = Self::number(0);
    /// The symbol before the last: alone, a skip-gram.
    pub const SECOND_LAST: Self = Self::number(1);
    /// The symbol before that.
    pub const THIRD_LAST: Self = Self::number(2);
    /// And the one before that.
    pub const FOURTH_LAST: Self = Self::number(3);
    /// The stem of the last word.
    pub const WORD: Self = Self::number(4);
    /// The stem of the word before it.
    pub const SECOND_WORD: Self = Self::number(5);
    /// The stem of the last word that is not a common one.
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
    /// The two symbols that followed the last symbol on its latest uses.
    pub const FOLLOWERS: Self = Self::number(12);
    /// The symbol that the first match model expects.
    pub const MATCH: Self = Self::number(13);
    /// The position, in units of 2,048 symbols.
    pub const PASSAGE: Self = Self::number(14);
    /// The last eight symbols, with all numbers alike.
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

    /// The context's hash, from the value of every clue.
    #[inline(always)]
    pub(super) fn hash(self, values: &[u32; CLUES]) -> u64 {
        let mut left = u16::from_le_bytes(self.0);
        let mut hash = u64::from(left);
        while left != 0 {
            let value = values[left.trailing_zeros() as usize % CLUES];
            hash = (hash.rotate_left(u32::BITS) ^ u64::from(value)).wrapping_mul(GOLDEN);
            left &= left - 1;
        }
        fold(hash, GOLDEN)
    }
}

impl BitOr for Clues {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::all(&[self, other])
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Memory {
    history: History,
    /// The latest first, each plus 1.
    symbols: [u32; 4],
    stems: [u32; 2],
    rare_stem: u32,
    pattern: u32,
}

impl Memory {
    #[inline(always)]
    pub(super) fn push(&mut self, symbol: u32, info: &SymbolInfo, is_rare: bool) {
        const PATTERN_SHIFT: u32 = u32::BITS / 8;
        self.history.push(symbol, Effect::of(info));
        self.symbols = [symbol + 1, self.symbols[0], self.symbols[1], self.symbols[2]];
        if info.stem != 0 {
            self.stems = [info.stem, self.stems[0]];
            self.rare_stem = if is_rare { info.stem } else { self.rare_stem };
        }
        let likeness = if info.is_number { u32::MAX } else { symbol + 1 };
        self.pattern = self.pattern << PATTERN_SHIFT ^ likeness.wrapping_mul((GOLDEN >> u32::BITS) as u32);
    }

    /// In the order of their numbers.
    #[inline(always)]
    pub(super) fn values(&self, followers: u32, expected: Option<u32>, position: usize) -> [u32; CLUES] {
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
