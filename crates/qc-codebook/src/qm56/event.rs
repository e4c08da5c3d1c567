use qc_tiling::Level;

/// Level 0 is an escape, level 1 a word of the codebook, and levels 2 to 11 are its phrases.
pub const LEVELS: usize = FIRST_PHRASE_LEVEL + Level::COUNT;

pub(super) const FIRST_PHRASE_LEVEL: usize = 2;

/// One entry of a codebook, or the next escaped word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Event(u32);

impl Event {
    /// The next word of the escape section.
    pub const ESCAPE: Self = Self(0);

    /// Entry `index` of the codebook of `level`.
    ///
    /// # Panics
    /// If `level` is not below [`LEVELS`].
    #[inline]
    pub const fn new(level: usize, index: u16) -> Self {
        assert!(level < LEVELS);
        Self((level as u32) << u16::BITS | index as u32)
    }

    /// The event's level, which is below [`LEVELS`].
    #[inline]
    pub const fn level(self) -> usize {
        (self.0 >> u16::BITS) as usize
    }

    /// The entry within its level.
    #[inline]
    pub const fn index(self) -> u16 {
        self.0 as u16
    }

    /// How many words it produces.
    #[inline]
    pub fn words(self) -> usize {
        WORDS[self.level()]
    }
}

/// The number of words in an entry of each level.
pub(super) const WORDS: [usize; LEVELS] = {
    let mut words = [1; LEVELS];
    let mut row = 0;
    while let Some(level) = Level::of_row(row) {
        words[FIRST_PHRASE_LEVEL + row] = level.words();
        row += 1;
    }
    words
};
