//! The entry of each cell of a column.
//!
//! A cell's symbol says that it has the entry that was guessed, the next new one, or an earlier one. Under keys, the symbols are
//! dealt to a series for each situation. So the prefix code gains from how far a guess is trusted, and yet sees no value.

mod decode;
mod encode;
mod order;

pub(super) use decode::Described;
pub(super) use encode::{Choice, encode};

use super::recall::{MULTIPLIERS, Recall};
use super::rule::{Input, Rule};

const GUESS: u32 = 0;
const NEW: u32 = 1;
const FIRST_EARLIER: u32 = 2;

/// How a column's cells name earlier entries.
mod form {
    /// They don't, and have no symbols: each cell has a new entry.
    pub(super) const ALL_NEW: usize = 0;
    /// By how far they are behind the newest.
    pub(super) const BY_AGE: usize = 1;
    /// By their ranks among weights that are stored.
    pub(super) const BY_WEIGHT: usize = 2;
}

/// Weights are below this.
const WEIGHTS: usize = 32;

/// What a column's entries are recalled under.
pub(super) struct Keys {
    recall: Recall,
    /// For each cell, the hash of the keys that are other columns'.
    hashes: Vec<u64>,
    /// The entry before, times this, is added to that.
    own_multiplier: u64,
}

impl Keys {
    pub(super) fn new(rule: &Rule, hashes: Vec<u64>, bits: usize) -> Result<Self, crate::Error> {
        let own = rule.keys.iter().flatten().zip(MULTIPLIERS).find(|(key, _)| matches!(key, Input::Own(_)));
        Ok(Self {
            recall: Recall::new(bits)?,
            hashes,
            own_multiplier: own.map_or(0, |(_, multiplier)| multiplier),
        })
    }

    /// Calls `entry` with each cell's situation and guess, and learns what it returns.
    #[inline(always)]
    fn each<T>(self, cells: &mut [T], mut entry: impl FnMut(&mut T, usize, u32) -> u32) {
        /// The slot of the cell this far ahead is asked for.
        const AHEAD: usize = 16;
        let (hashes, own, mut latest) = (&self.hashes[..cells.len()], self.own_multiplier, 0);
        let mut recall = self.recall;
        // In the first loop no look-up waits for the cell before.
        if own == 0 {
            for (at, (cell, &hash)) in cells.iter_mut().zip(hashes).enumerate() {
                recall.prefetch(hashes[(hashes.len() - 1).min(at + AHEAD)]);
                let found = recall.find(hash);
                latest = entry(cell, found.situation(), found.number_or(latest));
                found.learn(latest);
            }
        } else {
            for (cell, &hash) in cells.iter_mut().zip(hashes) {
                let found = recall.find(hash.wrapping_add(own.wrapping_mul(latest.into())));
                latest = entry(cell, found.situation(), found.number_or(latest));
                found.learn(latest);
            }
        }
        qc_ac::memory::recycle(self.hashes);
    }
}

/// The rank of each entry: by falling weight, and then in order.
fn ranks(weights: &[u32]) -> impl Iterator<Item = u32> {
    let mut next = [0; WEIGHTS];
    weights.iter().for_each(|&weight| next[weight as usize % WEIGHTS] += 1);
    next.iter_mut().rev().fold(0, |sum, count| sum + std::mem::replace(count, sum));
    weights.iter().map(move |&weight| {
        next[weight as usize % WEIGHTS] += 1;
        next[weight as usize % WEIGHTS] - 1
    })
}
