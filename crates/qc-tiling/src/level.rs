const PHRASE_WORDS: [usize; 10] = [2, 3, 5, 8, 13, 21, 34, 55, 89, 144];

/// One of the ten rows of the hierarchy, whose L tiles span 2, 3, 5 … 144 words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    /// The number of levels.
    pub const COUNT: usize = PHRASE_WORDS.len();

    /// The level of a row, counted from 0 at the bottom, if the hierarchy is that tall.
    pub const fn of_row(row: usize) -> Option<Self> {
        if row < Self::COUNT { Some(Self(row as u8)) } else { None }
    }

    /// Every level, shortest phrases first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..Self::COUNT as u8).map(Self)
    }

    /// How many deflations lie between the bottom row and this one.
    pub const fn row(self) -> usize {
        self.0 as usize
    }

    /// The length of this level's phrases.
    pub const fn words(self) -> usize {
        PHRASE_WORDS[self.row()]
    }
}
