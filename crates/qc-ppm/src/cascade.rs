//! One PPM-C model. It distributes probability mass over the bytes from the longest context down, and stops
//! at the byte sought, so most bytes never touch the short contexts.

use crate::config::MAX_ORDER;
use crate::contexts::{Contexts, Entry};
use crate::escape::{BYTES, EscapeEstimator, Prediction};
use crate::{Config, Error};

pub(crate) struct Cascade<C: Contexts> {
    pub(crate) contexts: C,
    update_exclusion: bool,
    estimator: EscapeEstimator,
    /// The contexts visited for the current byte, longest first.
    visited: [C::Context; MAX_ORDER + 1],
    depth: usize,
    /// The prediction for each byte that [`predict`](Self::predict) has reached. The extra last entry absorbs
    /// writes for excluded bytes, which avoids a branch.
    predictions: [Prediction; BYTES + 1],
}

impl<C: Contexts> Cascade<C> {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            contexts: C::new(config),
            update_exclusion: config.update_exclusion,
            estimator: EscapeEstimator::new(config.exclusion),
            visited: Default::default(),
            depth: 0,
            predictions: [Prediction::default(); BYTES + 1],
        }
    }

    /// Starts predicting the next byte, with `mass` to distribute.
    #[inline(always)]
    pub(crate) fn begin(&mut self, mass: u64) {
        self.estimator.begin(mass);
        self.depth = 0;
    }

    /// Visits the bytes in cascade order until `is_target(byte, is_new, prediction)` returns true. A byte is new if no
    /// longer context listed it.
    #[inline(always)]
    pub(crate) fn search(
        &mut self,
        mut is_target: impl FnMut(u8, bool, Prediction) -> bool,
    ) -> Option<(u8, Prediction)> {
        let mut context = self.contexts.longest();
        for depth in 0..self.contexts.len() {
            if depth > 0 {
                context = self.contexts.shorter(context);
            }
            self.visited[depth] = context;
            if let found @ Some(_) =
                self.estimator.distribute(self.contexts.entries(context), depth, &mut is_target)
            {
                return found;
            }
        }
        self.estimator.distribute_uniformly(self.contexts.len(), is_target)
    }

    /// The prediction for `byte`. For one input byte, use either this or [`search`](Self::search).
    #[inline(always)]
    pub(crate) fn predict(&mut self, byte: u8) -> Prediction {
        while !self.estimator.has_visited(byte) {
            self.record_next();
        }
        self.predictions[usize::from(byte)]
    }

    #[inline(never)]
    fn record_next(&mut self) {
        let depth = self.depth;
        self.depth += 1;
        let record = |byte: u8, is_new: bool, prediction: Prediction| {
            self.predictions[std::hint::select_unpredictable(is_new, usize::from(byte), BYTES)] = prediction;
            false
        };
        if depth == self.contexts.len() {
            self.estimator.distribute_uniformly(depth, record);
        } else {
            self.visited[depth] = match depth {
                0 => self.contexts.longest(),
                _ => self.contexts.shorter(self.visited[depth - 1]),
            };
            self.estimator.distribute(self.contexts.entries(self.visited[depth]), depth, record);
        }
    }

    /// Updates the counts with `byte`. `prediction` is the prediction that was just made for it.
    #[inline(always)]
    pub(crate) fn learn(&mut self, byte: u8, prediction: Prediction) -> Result<(), Error> {
        let depth = prediction.depth();
        let found = (depth < self.contexts.len()).then(|| (self.visited[depth], prediction.index()));
        if let Some((context, index)) = found {
            self.contexts.increment(context, index);
            if !self.update_exclusion {
                self.increment_below(context, depth, byte);
            }
        }
        self.contexts.advance(byte, &self.visited[..depth], found)
    }

    /// Increments `byte` in all shorter contexts. It is already listed there, because a byte that has
    /// followed a context has followed all its suffixes.
    fn increment_below(&mut self, mut context: C::Context, depth: usize, byte: u8) {
        for _ in depth + 1..self.contexts.len() {
            context = self.contexts.shorter(context);
            let index = self.contexts.entries(context).map(Entry::byte).position(|seen| seen == byte);
            index.into_iter().for_each(|index| self.contexts.increment(context, index));
        }
    }
}
