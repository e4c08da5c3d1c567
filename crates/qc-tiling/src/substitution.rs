//! The Fibonacci substitution L → LS, S → L, on bare words.

use crate::{Span, Tile, deflate};

/// Replaces every L by LS and every S by L.
pub fn substitute(word: impl IntoIterator<Item = Tile>) -> impl Iterator<Item = Tile> {
    word.into_iter().flat_map(|tile| [Tile::L, Tile::S].into_iter().take(tile.words()))
}

/// The inverse of [`substitute`]: LS becomes L and any other L becomes S.
///
/// An S with no L before it is in no substituted word. It stays an S, as in [`deflate`].
pub fn desubstitute(word: impl IntoIterator<Item = Tile>) -> impl Iterator<Item = Tile> {
    deflate(word.into_iter().map(|tile| Span { tile, start: 0, words: 0 })).map(|span| span.tile)
}

/// How many deflations leave the endless repetition of `period` with only one kind of tile.
pub fn collapse_level(period: &[Tile]) -> usize {
    let mut period = period.to_vec();
    let mut level = 0;
    // Every round fuses at least one LS, so the period shrinks.
    while let (Some(long), true) =
        (period.iter().position(|&tile| tile == Tile::L), period.contains(&Tile::S))
    {
        // Starting at an L, no LS is split between one period and the next.
        period.rotate_left(long);
        period = desubstitute(period).collect();
        level += 1;
    }
    level
}
