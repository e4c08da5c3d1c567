//! The entry of each cell of a column.
//!
//! A cell's symbol says that the cell has the guessed entry, the next new entry, or a named earlier entry. If
//! the column has keys, its symbols are split into one series for each situation. The static prefix code thus
//! gains from how far each guess is trusted, and can still be decoded before any value is known.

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
    /// No cell names an earlier entry. Each has a new one, so the column has no symbols.
    pub(super) const ALL_NEW: usize = 0;
    /// An entry is named by its distance back from the newest entry.
    pub(super) const BY_AGE: usize = 1;
    /// Each entry has a stored weight, and is named by its rank by weight.
    pub(super) const BY_WEIGHT: usize = 2;
}

/// Weights are below this.
const WEIGHTS: usize = 32;

/// The recall of a column's entries, with the hashes of its keys.
pub(super) struct Keys {
    recall: Recall,
    /// For each cell, the hash of the keys that come from other columns.
    hashes: Vec<u64>,
    /// The previous cell's entry is multiplied by this and added to the hash. It is 0 unless the column is
    /// its own key.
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

    /// Calls `entry` with each cell, its situation and its guess. The recall learns the entry that is
    /// returned.
    #[inline(always)]
    fn each<T>(self, cells: &mut [T], mut entry: impl FnMut(&mut T, usize, u32) -> u32) {
        /// The slot of the cell this far ahead is prefetched.
        const AHEAD: usize = 16;
        let (hashes, own, mut latest) = (&self.hashes[..cells.len()], self.own_multiplier, 0);
        let mut recall = self.recall;
        // If the column is not its own key, no look-up depends on the previous cell, so slots can be
        // prefetched.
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

/// The rank of each entry. Heavier entries come first, and entries of equal weight keep their order.
fn ranks(weights: &[u32]) -> impl Iterator<Item = u32> {
    let mut next = [0; WEIGHTS];
    weights.iter().for_each(|&weight| next[weight as usize % WEIGHTS] += 1);
    next.iter_mut().rev().fold(0, |sum, count| sum + std::mem::replace(count, sum));
    weights.iter().map(move |&weight| {
        next[weight as usize % WEIGHTS] += 1;
        next[weight as usize % WEIGHTS] - 1
    })
}
