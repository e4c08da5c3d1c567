//! The interface that the trie and the skip-gram tables share, so that one cascade serves both models.

use crate::{Config, Error};

/// A byte in the low 8 bits, and its count in the high 24.
#[derive(Clone, Copy)]
pub(crate) struct Entry(pub(super) u32);

impl Entry {
    pub(super) const ONCE: u32 = 1 << u8::BITS;

    pub(crate) fn first(byte: u8) -> Self {
        Self(Self::ONCE | u32::from(byte))
    }

    pub(crate) fn byte(self) -> u8 {
        self.0 as u8
    }

    pub(crate) fn count(self) -> u64 {
        u64::from(self.0 / Self::ONCE)
    }

    /// Adds 1 to the count, which saturates at 2^24 − 1.
    pub(super) fn incremented(self) -> Self {
        Self(self.0.checked_add(Self::ONCE).unwrap_or(self.0))
    }
}

/// The counts of one model, and its current contexts.
pub(crate) trait Contexts {
    /// A handle to a current context, valid until [`advance`](Self::advance).
    type Context: Copy + Default;

    fn new(config: &Config) -> Self;

    /// The number of current contexts: the order plus one, or fewer at the start of the input.
    fn len(&self) -> usize;

    fn longest(&self) -> Self::Context;

    /// The suffix of `context`, which drops its oldest byte. `context` must not be the order-0 context.
    fn shorter(&mut self, context: Self::Context) -> Self::Context;

    /// The entries of `context`, in order of first appearance.
    fn entries(&self, context: Self::Context) -> impl Iterator<Item = Entry> + Clone;

    fn increment(&mut self, context: Self::Context, index: usize);

    /// Appends `byte` to the history and adds it to the `escaped` contexts, which did not list it. `found` is
    /// the longest context that did, with the index of its entry.
    fn advance(
        &mut self,
        byte: u8,
        escaped: &[Self::Context],
        found: Option<(Self::Context, usize)>,
    ) -> Result<(), Error>;

    /// An upper bound on the bytes in use. It is independent of the data structure, because restarts are part
    /// of the format.
    fn memory_bound(&self) -> u64;
}

/// Adds `len` zeroed items to an arena, and returns where they start.
pub(super) fn allocate<T: Copy + Default>(arena: &mut Vec<T>, len: usize) -> Result<usize, Error> {
    let start = arena.len();
    arena.try_reserve(len).map_err(|_| Error::OutOfMemory)?;
    arena.resize(start + len, T::default());
    Ok(start)
}
