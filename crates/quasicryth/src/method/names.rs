//! The codecs that can be asked for by name.

use std::fmt;

/// A way of coding a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The bytes as they are.
    Store,
    /// Context mixing over words.
    Mix,
    /// Phrases, copies and static codes, which decode fastest.
    Phrase,
    /// PPM-C over bytes, whose round trip is proved. From level 6 it blends in a skip-gram model.
    Ppm,
    /// Arrays, in their own shape. Data that is not an array gets the level's method.
    Srlz,
}

impl Method {
    /// Every method.
    pub const EVERY: &[Self] = &[Self::Store, Self::Mix, Self::Phrase, Self::Ppm, Self::Srlz];

    /// The identifier of its codec in a plan, which is also its number in a block's header.
    pub(crate) const fn id(self) -> u32 {
        self as u32
    }

    pub(crate) fn with_id(id: u32) -> Option<Self> {
        Self::EVERY.iter().copied().find(|method| method.id() == id)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Store => "store",
            Self::Mix => "mix",
            Self::Phrase => "phrase",
            Self::Ppm => "ppm",
            Self::Srlz => "srlz",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
