use crate::{Span, Tile};

/// Makes the next row up: an L and the S after it fuse into an L, and any other tile passes up as an S.
pub fn deflate(row: impl IntoIterator<Item = Span>) -> impl Iterator<Item = Span> {
    let mut row = row.into_iter().fuse();
    let mut deflation = Deflation::default();
    std::iter::from_fn(move || row.find_map(|span| deflation.push(span)).or_else(|| deflation.finish()))
}

/// One row's deflation, fed a tile at a time. Each input tile yields at most one output tile.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deflation {
    /// An L that is held back until the next tile shows whether it fuses with an S.
    pending: Option<Span>,
}

impl Deflation {
    #[inline]
    pub(crate) fn push(&mut self, span: Span) -> Option<Span> {
        match span.tile {
            Tile::L => self.pending.replace(span).map(as_short),
            Tile::S => Some(match self.pending.take() {
                Some(long) => Span { words: long.words + span.words, ..long },
                None => span,
            }),
        }
    }

    pub(crate) fn finish(&mut self) -> Option<Span> {
        self.pending.take().map(as_short)
    }
}

fn as_short(span: Span) -> Span {
    Span { tile: Tile::S, ..span }
}
