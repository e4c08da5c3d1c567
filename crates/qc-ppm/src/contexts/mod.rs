//! How often each byte has followed each context.

mod cache;
mod gapped;
mod table;
mod trie;

pub(crate) use self::gapped::Gapped;
pub(crate) use self::trie::Trie;
use crate::{Config, Error};

/// What a context is charged against the memory limit: at worst, its share of a table being doubled.
pub(crate) const CONTEXT_CHARGE: u64 = 96;

/// The same for an entry: its share of a list that has just been doubled, and of those it outgrew.
pub(crate) const ENTRY_CHARGE: u64 = 32;

/// A count above a byte.
#[derive(Clone, Copy)]
pub(crate) struct Entry(u32);

impl Entry {
    const ONCE: u32 = 1 << u8::BITS;

    pub(crate) fn first(byte: u8) -> Self {
        Self(Self::ONCE | u32::from(byte))
    }

    pub(crate) fn byte(self) -> u8 {
        self.0 as u8
    }

    pub(crate) fn count(self) -> u64 {
        u64::from(self.0 / Self::ONCE)
    }

    /// A count stops at 2^24 − 1.
    fn again(self) -> Self {
        Self(self.0.checked_add(Self::ONCE).unwrap_or(self.0))
    }
}

/// The counts of one model, and where it stands in the input.
pub(crate) trait Contexts {
    /// One of the current contexts, good until [`advance`](Self::advance).
    type Context: Copy + Default;

    fn new(config: &Config) -> Self;

    /// How many contexts the next byte has: one more than the order, once there is history enough.
    fn len(&self) -> usize;

    fn longest(&self) -> Self::Context;

    /// `context`, which is not the empty one, without its farthest byte.
    fn shorter(&mut self, context: Self::Context) -> Self::Context;

    /// In the order of their first appearance.
    fn entries(&self, context: Self::Context) -> impl Iterator<Item = Entry> + Clone;

    fn increment(&mut self, context: Self::Context, index: usize);

    /// Moves past `byte`, adding it to the `escaped` contexts, which are the longest. The next one, if
    /// there is one, has it at the index in `found`.
    fn advance(
        &mut self,
        byte: u8,
        escaped: &[Self::Context],
        found: Option<(Self::Context, usize)>,
    ) -> Result<(), Error>;

    /// At least the bytes in use, and the same for any way of storing the counts.
    fn charge(&self) -> u64;
}

/// Adds `len` zeroed items to an arena, and returns where they start.
fn allocate<T: Copy + Default>(arena: &mut Vec<T>, len: usize) -> Result<usize, Error> {
    let start = arena.len();
    arena.try_reserve(len).map_err(|_| Error::OutOfMemory)?;
    arena.resize(start + len, T::default());
    Ok(start)
}
