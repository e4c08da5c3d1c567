//! The PPM-C rule: how one context divides the mass that reaches it between its bytes and an escape.

use crate::contexts::Entry;

pub(crate) const BYTES: usize = 1 << u8::BITS;

/// What a context gives a byte, and where the byte stands.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offer {
    pub(crate) mass: u64,
    place: usize,
}

impl Offer {
    /// The escapes before it.
    pub(crate) fn depth(self) -> usize {
        self.place / BYTES
    }

    /// Among the context's entries.
    pub(crate) fn index(self) -> usize {
        self.place % BYTES
    }
}

pub(crate) struct Sharing {
    exclusion: bool,
    /// What has escaped from every context so far.
    mass: u64,
    /// A byte has been offered if its stamp is `turn`.
    stamps: [u16; BYTES],
    turn: u16,
}

impl Sharing {
    pub(crate) fn new(exclusion: bool) -> Self {
        Self { exclusion, mass: 0, stamps: [0; BYTES], turn: 0 }
    }

    #[inline(always)]
    pub(crate) fn begin(&mut self, mass: u64) {
        if self.turn == u16::MAX {
            (self.stamps, self.turn) = ([0; BYTES], 0);
        }
        (self.mass, self.turn) = (mass, self.turn + 1);
    }

    #[inline(always)]
    pub(crate) fn has_offered(&self, byte: u8) -> bool {
        self.stamps[usize::from(byte)] == self.turn
    }

    /// Shows `wants` each byte of a context, with whether it is new, and stops at one it wants.
    ///
    /// Bytes that are not new are shown too, with no mass, since a branch on that would be mispredicted.
    #[inline(always)]
    pub(crate) fn share(
        &mut self,
        entries: impl Iterator<Item = Entry> + Clone,
        depth: usize,
        wants: impl FnMut(u8, bool, Offer) -> bool,
    ) -> Option<(u8, Offer)> {
        let (total, distinct) = self.tally(entries.clone(), depth);
        let unit = self.mass.checked_div(total + distinct)?;
        self.mass = unit * distinct;
        self.show(entries, unit, depth, wants)
    }

    /// The same for what lies below the empty context: every byte once, and no escape.
    #[cold]
    pub(crate) fn share_evenly(
        &mut self,
        depth: usize,
        wants: impl FnMut(u8, bool, Offer) -> bool,
    ) -> Option<(u8, Offer)> {
        let entries = (0..=u8::MAX).map(Entry::first);
        let unit = self.mass.checked_div(self.tally(entries.clone(), depth).0)?;
        self.show(entries, unit, depth, wants)
    }

    /// The sum and the number of the counts that take part.
    #[inline(always)]
    fn tally(&self, entries: impl Iterator<Item = Entry>, depth: usize) -> (u64, u64) {
        if depth == 0 || !self.exclusion {
            return entries.fold((0, 0), |(total, distinct), entry| (total + entry.count(), distinct + 1));
        }
        entries.fold((0, 0), |(total, distinct), entry| {
            let is_new = u64::from(!self.has_offered(entry.byte()));
            (total + is_new * entry.count(), distinct + is_new)
        })
    }

    #[inline(always)]
    fn show(
        &mut self,
        entries: impl Iterator<Item = Entry>,
        unit: u64,
        depth: usize,
        mut wants: impl FnMut(u8, bool, Offer) -> bool,
    ) -> Option<(u8, Offer)> {
        let turn = self.turn;
        for (place, entry) in (depth * BYTES..).zip(entries) {
            let is_new = std::mem::replace(&mut self.stamps[usize::from(entry.byte())], turn) != turn;
            let offer = Offer { mass: u64::from(is_new) * entry.count() * unit, place };
            if wants(entry.byte(), is_new, offer) {
                return Some((entry.byte(), offer));
            }
        }
        None
    }
}
