//! One PPM-C model. It shares a mass among the bytes, from the longest context down, only as far as asked.

use crate::config::MAX_ORDER;
use crate::contexts::{Contexts, Entry};
use crate::share::{BYTES, Offer, Sharing};
use crate::{Config, Error};

pub(crate) struct Cascade<C: Contexts> {
    pub(crate) contexts: C,
    update_exclusion: bool,
    sharing: Sharing,
    /// The contexts that have had their turn, longest first.
    visited: [C::Context; MAX_ORDER + 1],
    depth: usize,
    /// Of each byte that [`offer`](Self::offer) has reached, and a last one to throw away.
    offers: [Offer; BYTES + 1],
}

impl<C: Contexts> Cascade<C> {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            contexts: C::new(config),
            update_exclusion: config.update_exclusion,
            sharing: Sharing::new(config.exclusion),
            visited: Default::default(),
            depth: 0,
            offers: [Offer::default(); BYTES + 1],
        }
    }

    /// Starts on the next byte, with `mass` to share.
    #[inline(always)]
    pub(crate) fn begin(&mut self, mass: u64) {
        self.sharing.begin(mass);
        self.depth = 0;
    }

    /// Goes through the bytes in order of offer, until one that `wants`, given whether it is new.
    #[inline(always)]
    pub(crate) fn search(&mut self, mut wants: impl FnMut(u8, bool, Offer) -> bool) -> Option<(u8, Offer)> {
        let mut context = self.contexts.longest();
        for depth in 0..self.contexts.len() {
            if depth > 0 {
                context = self.contexts.shorter(context);
            }
            self.visited[depth] = context;
            if let found @ Some(_) = self.sharing.share(self.contexts.entries(context), depth, &mut wants) {
                return found;
            }
        }
        self.sharing.share_evenly(self.contexts.len(), wants)
    }

    /// The offer of `byte`. A turn uses this or [`search`](Self::search), not both.
    #[inline(always)]
    pub(crate) fn offer(&mut self, byte: u8) -> Offer {
        while !self.sharing.has_offered(byte) {
            self.record_next();
        }
        self.offers[usize::from(byte)]
    }

    #[inline(never)]
    fn record_next(&mut self) {
        let depth = self.depth;
        self.depth += 1;
        let record = |byte: u8, is_new: bool, offer: Offer| {
            self.offers[std::hint::select_unpredictable(is_new, usize::from(byte), BYTES)] = offer;
            false
        };
        if depth == self.contexts.len() {
            self.sharing.share_evenly(depth, record);
        } else {
            self.visited[depth] = match depth {
                0 => self.contexts.longest(),
                _ => self.contexts.shorter(self.visited[depth - 1]),
            };
            self.sharing.share(self.contexts.entries(self.visited[depth]), depth, record);
        }
    }

    /// Counts `byte`, whose offer this turn was `offer`.
    #[inline(always)]
    pub(crate) fn learn(&mut self, byte: u8, offer: Offer) -> Result<(), Error> {
        let depth = offer.depth();
        let found = (depth < self.contexts.len()).then(|| (self.visited[depth], offer.index()));
        if let Some((context, index)) = found {
            self.contexts.increment(context, index);
            if !self.update_exclusion {
                self.increment_below(context, depth, byte);
            }
        }
        self.contexts.advance(byte, &self.visited[..depth], found)
    }

    /// What has followed a context has followed all its suffixes, so there is nothing to add.
    fn increment_below(&mut self, mut context: C::Context, depth: usize, byte: u8) {
        for _ in depth + 1..self.contexts.len() {
            context = self.contexts.shorter(context);
            let index = self.contexts.entries(context).map(Entry::byte).position(|seen| seen == byte);
            index.into_iter().for_each(|index| self.contexts.increment(context, index));
        }
    }
}
