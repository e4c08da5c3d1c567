//! PPM's escape method C: how one context divides the probability mass that reaches it between its bytes and
//! the escape to the next shorter context.

use crate::contexts::Entry;

pub(crate) const BYTES: usize = 1 << u8::BITS;

/// The mass that a context gives a byte, and the location of the byte's entry.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prediction {
    pub(crate) mass: u64,
    location: usize,
}

impl Prediction {
    /// The number of escapes before the byte was found.
    pub(crate) fn depth(self) -> usize {
        self.location / BYTES
    }

    /// The index of the byte among its context's entries.
    pub(crate) fn index(self) -> usize {
        self.location % BYTES
    }
}

/// The remaining mass and the exclusion set while one byte is predicted.
pub(crate) struct EscapeEstimator {
    exclusion: bool,
    /// The mass that has escaped from every context so far.
    mass: u64,
    /// A byte has been visited if its stamp equals `epoch`, so one increment clears the set.
    stamps: [u16; BYTES],
    epoch: u16,
}

impl EscapeEstimator {
    pub(crate) fn new(exclusion: bool) -> Self {
        Self { exclusion, mass: 0, stamps: [0; BYTES], epoch: 0 }
    }

    #[inline(always)]
    pub(crate) fn begin(&mut self, mass: u64) {
        if self.epoch == u16::MAX {
            (self.stamps, self.epoch) = ([0; BYTES], 0);
        }
        (self.mass, self.epoch) = (mass, self.epoch + 1);
    }

    #[inline(always)]
    pub(crate) fn has_visited(&self, byte: u8) -> bool {
        self.stamps[usize::from(byte)] == self.epoch
    }

    /// Passes each byte of a context to `is_target`, with whether it is new, until that returns true.
    ///
    /// Bytes that are not new are passed too, with zero mass, because a branch to skip them would be
    /// mispredicted.
    #[inline(always)]
    pub(crate) fn distribute(
        &mut self,
        entries: impl Iterator<Item = Entry> + Clone,
        depth: usize,
        is_target: impl FnMut(u8, bool, Prediction) -> bool,
    ) -> Option<(u8, Prediction)> {
        let (total, distinct) = self.sum_counts(entries.clone(), depth);
        let unit = self.mass.checked_div(total + distinct)?;
        self.mass = unit * distinct;
        self.visit(entries, unit, depth, is_target)
    }

    /// Like [`distribute`](Self::distribute) for order −1, where every byte has count 1 and there is no escape.
    #[cold]
    pub(crate) fn distribute_uniformly(
        &mut self,
        depth: usize,
        is_target: impl FnMut(u8, bool, Prediction) -> bool,
    ) -> Option<(u8, Prediction)> {
        let entries = (0..=u8::MAX).map(Entry::first);
        let unit = self.mass.checked_div(self.sum_counts(entries.clone(), depth).0)?;
        self.visit(entries, unit, depth, is_target)
    }

    /// The sum and the number of the counts that are not excluded.
    #[inline(always)]
    fn sum_counts(&self, entries: impl Iterator<Item = Entry>, depth: usize) -> (u64, u64) {
        if depth == 0 || !self.exclusion {
            return entries.fold((0, 0), |(total, distinct), entry| (total + entry.count(), distinct + 1));
        }
        entries.fold((0, 0), |(total, distinct), entry| {
            let is_new = u64::from(!self.has_visited(entry.byte()));
            (total + is_new * entry.count(), distinct + is_new)
        })
    }

    #[inline(always)]
    fn visit(
        &mut self,
        entries: impl Iterator<Item = Entry>,
        unit: u64,
        depth: usize,
        mut is_target: impl FnMut(u8, bool, Prediction) -> bool,
    ) -> Option<(u8, Prediction)> {
        let epoch = self.epoch;
        for (location, entry) in (depth * BYTES..).zip(entries) {
            let is_new = std::mem::replace(&mut self.stamps[usize::from(entry.byte())], epoch) != epoch;
            let prediction = Prediction { mass: u64::from(is_new) * entry.count() * unit, location };
            if is_target(entry.byte(), is_new, prediction) {
                return Some((entry.byte(), prediction));
            }
        }
        None
    }
}
