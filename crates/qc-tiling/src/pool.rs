//! The deep positions of many tilings at once, 64 words to an instruction.
//!
//! A row is two bitmaps over the words: where its tiles start, and where its L tiles start. Adding
//! 1 just after a start carries through the gap to the next, which pairs each tile with its
//! neighbour whatever their lengths.

use crate::{DeepPosition, Level, Span, Tile};

const BITS: usize = u64::BITS as usize;

/// The union of the [`deep_positions`](crate::deep_positions) of several tilings of one text, and a
/// much quicker way to find them all. It takes about two bytes a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pool {
    levels: [Vec<u64>; Level::COUNT],
}

impl Pool {
    /// An empty pool for a text of `words` words.
    pub fn new(words: usize) -> Self {
        Self { levels: std::array::from_fn(|_| vec![0; words.div_ceil(BITS)]) }
    }

    /// Adds the positions of a bottom row, from left to right, such as [`cover`](crate::cover) makes.
    ///
    /// # Panics
    /// If a tile starts beyond the text.
    pub fn add(&mut self, bottom_row: impl IntoIterator<Item = Span>) {
        let mut row = Row::bottom(bottom_row, self.levels[0].len());
        for (level, pooled) in Level::all().zip(&mut self.levels) {
            pooled.iter_mut().zip(&row.full_long).for_each(|(pooled, offered)| *pooled |= offered);
            if level.row() + 1 == Level::COUNT || row.full_long.iter().all(|&offered| offered == 0) {
                break;
            }
            row.deflate(level.words());
        }
    }

    /// Whether any tiling offers this position.
    #[inline]
    pub fn contains(&self, DeepPosition { start, level }: DeepPosition) -> bool {
        self.levels[level.row()].get(start / BITS).is_some_and(|bits| bits >> (start % BITS) & 1 == 1)
    }
}

struct Row {
    starts: Vec<u64>,
    long: Vec<u64>,
    /// The tiles that have the full length for their row. One that a lone S went into is shorter.
    full_long: Vec<u64>,
    full_short: Vec<u64>,
}

impl Row {
    fn bottom(row: impl IntoIterator<Item = Span>, len: usize) -> Self {
        let (mut starts, mut long) = (vec![0_u64; len], vec![0_u64; len]);
        // Building each piece in registers spares every tile a wait for the last one's store.
        row.into_iter().fold((0, 0, 0), |(piece, piece_starts, piece_long): (usize, u64, u64), span| {
            let (at, bit) = (span.start / BITS, 1 << (span.start % BITS));
            let kept = if at == piece { u64::MAX } else { 0 };
            starts[at] = piece_starts & kept | bit;
            long[at] = piece_long & kept | if span.tile == Tile::L { bit } else { 0 };
            (at, starts[at], long[at])
        });
        let full_short = starts.iter().zip(&long).map(|(starts, long)| starts & !long).collect();
        Self { starts, full_long: long.clone(), long, full_short }
    }

    /// `long_words` is the length of a full L tile in this row.
    fn deflate(&mut self, long_words: usize) {
        let mut forward = Neighbours::default();
        for (&starts, long) in self.starts.iter().zip(&mut self.long) {
            *long = forward.of(*long, starts) & !*long;
        }
        let mut backward = Neighbours::default();
        for (starts, long) in self.starts.iter_mut().zip(&mut self.long).rev() {
            let absorbed = *long;
            *long = backward.of(absorbed.reverse_bits(), starts.reverse_bits()).reverse_bits();
            *starts &= !absorbed;
        }
        for at in 0..self.long.len() {
            let bits =
                |at: usize| u128::from(self.full_short.get(at + long_words / BITS).copied().unwrap_or(0));
            let full_short_follows = ((bits(at + 1) << BITS | bits(at)) >> (long_words % BITS)) as u64;
            self.full_short[at] = self.full_long[at] & !self.long[at];
            self.full_long[at] &= full_short_follows;
        }
    }
}

/// Moves each marked start to the next start up, one 64-bit piece after another.
#[derive(Default)]
struct Neighbours {
    carry: u128,
}

impl Neighbours {
    fn of(&mut self, marked: u64, starts: u64) -> u64 {
        let sum = (u128::from(marked) << 1) + u128::from(!starts) + self.carry;
        self.carry = sum >> BITS;
        sum as u64 & starts
    }
}
