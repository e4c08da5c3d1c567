use crate::{Span, Tile};

/// Makes the next row up: an L and the S after it fuse into an L, and any other tile passes up as an S.
pub fn deflate(row: impl IntoIterator<Item = Span>) -> impl Iterator<Item = Span> {
    let mut row = row.into_iter().fuse();
    let mut deflation = Deflation::default();
    std::iter::from_fn(move || row.find_map(|span| deflation.push(span)).or_else(|| deflation.finish()))
}

/// One row's deflation, fed a tile at a time. Each tile in yields at most one tile out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deflation {
    /// An L whose fate depends on the next tile.
    waiting: Option<Span>,
}

impl Deflation {
    #[inline]
    pub(crate) fn push(&mut self, span: Span) -> Option<Span> {
        match span.tile {
            Tile::L => self.waiting.replace(span).map(alone),
            Tile::S => Some(match self.waiting.take() {
                Some(long) => Span { words: long.words + span.words, ..long },
                None => span,
            }),
        }
    }

    pub(crate) fn finish(&mut self) -> Option<Span> {
        self.waiting.take().map(alone)
    }
}

fn alone(span: Span) -> Span {
    Span { tile: Tile::S, ..span }
}
