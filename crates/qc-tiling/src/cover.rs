use crate::{Span, Tile};

/// Lays `tiles` over `words` words from the left: the bottom row of the hierarchy.
///
/// An L that would overhang the last word becomes an S.
pub fn cover(tiles: impl IntoIterator<Item = Tile>, words: usize) -> impl Iterator<Item = Span> {
    tiles.into_iter().scan(0, move |next: &mut usize, tile: Tile| {
        let start = *next;
        let tile = match words - start {
            0 => return None,
            1 => Tile::S,
            _ => tile,
        };
        *next += tile.words();
        Some(Span { tile, start, words: tile.words() })
    })
}

/// Joins each two neighbouring S tiles of a bottom row into one L, from the left.
pub fn merge_shorts(row: impl IntoIterator<Item = Span>) -> impl Iterator<Item = Span> {
    let mut row = row.into_iter().peekable();
    std::iter::from_fn(move || {
        let span = row.next()?;
        Some(match row.next_if(|next| span.tile == Tile::S && next.tile == Tile::S) {
            Some(next) => Span { tile: Tile::L, start: span.start, words: span.words + next.words },
            None => span,
        })
    })
}
