use std::fmt;

/// One of the two letters of a tiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Tile {
    /// The long tile.
    L,
    /// The short tile.
    S,
}

impl Tile {
    /// The words that this tile covers in the bottom row.
    pub const fn words(self) -> usize {
        match self {
            Self::L => 2,
            Self::S => 1,
        }
    }
}

impl fmt::Display for Tile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

/// A tile of any row, laid over a run of words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// Its letter in its own row.
    pub tile: Tile,
    /// The first word it covers.
    pub start: usize,
    /// How many words it covers.
    pub words: usize,
}
