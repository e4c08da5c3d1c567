//! All ten rows at once, in one pass over the bottom row.

use crate::deflate::Deflation;
use crate::{Level, Span, Tile};

/// A place where the hierarchy offers a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeepPosition {
    /// The phrase's first word.
    pub start: usize,
    /// The level, which fixes the phrase's length.
    pub level: Level,
}

/// Every L tile, in `bottom_row` and the nine rows above it, that spans exactly its level's words.
///
/// The positions of each level come from left to right; different levels are interleaved.
pub fn deep_positions(bottom_row: impl IntoIterator<Item = Span>) -> impl Iterator<Item = DeepPosition> {
    Hierarchy { bottom_row: bottom_row.into_iter().fuse(), rows: Default::default(), pending: None }
}

/// How many [`deep_positions`] each level has, by [`Level::row`].
pub fn position_counts(bottom_row: impl IntoIterator<Item = Span>) -> [usize; Level::COUNT] {
    let mut counts = [0; Level::COUNT];
    deep_positions(bottom_row).for_each(|position| counts[position.level.row()] += 1);
    counts
}

struct Hierarchy<I> {
    bottom_row: I,
    /// `rows[k]` turns row k into row k + 1.
    rows: [Deflation; Level::COUNT - 1],
    /// A tile that deflation has just produced, and its row. It is the next one to be visited.
    pending: Option<(usize, Span)>,
}

impl<I: Iterator<Item = Span>> Hierarchy<I> {
    #[inline]
    fn next_tile(&mut self) -> Option<(usize, Span)> {
        self.pending.take().or_else(|| self.bottom_row.next().map(|span| (0, span))).or_else(|| {
            self.rows.iter_mut().enumerate().find_map(|(row, deflation)| Some((row + 1, deflation.finish()?)))
        })
    }
}

impl<I: Iterator<Item = Span>> Iterator for Hierarchy<I> {
    type Item = DeepPosition;

    #[inline]
    fn next(&mut self) -> Option<DeepPosition> {
        loop {
            let (row, span) = self.next_tile()?;
            self.pending =
                self.rows.get_mut(row).and_then(|deflation| Some((row + 1, deflation.push(span)?)));
            let level = Level::of_row(row)?;
            if span.tile == Tile::L && span.words == level.words() {
                return Some(DeepPosition { start: span.start, level });
            }
        }
    }
}
