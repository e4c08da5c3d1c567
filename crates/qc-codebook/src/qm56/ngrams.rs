//! Counting every phrase of every Fibonacci length exactly, with no table of phrases.
//!
//! Positions are grouped by the phrase that starts at them. A phrase of level k + 1 is a phrase of level k
//! followed by one of level k − 1. So sorting each group of level k by the number of that second
//! phrase splits it into the groups of level k + 1. A phrase seen once has no repeated
//! extension, so it drops out and the levels shrink quickly.

use std::cmp::Reverse;
use std::ops::Range;

/// The number of a position whose phrase is unique, runs off the end or has an escaped word.
const NONE: u32 = 0;

/// The word number of an escaped word.
pub(super) const ESCAPED: u16 = u16::MAX;

pub(super) struct Ngrams {
    /// The length of this level's phrases, and of the level below's.
    words: [usize; 2],
    /// For each position, the number of its phrase at those two levels.
    numbers: [Vec<u32>; 2],
    positions: Vec<u32>,
    /// Ranges of `positions`, in the order of their phrases' word numbers.
    groups: Vec<Range<u32>>,
}

impl Ngrams {
    /// The level of single words.
    pub(super) fn new(words: &[u16], distinct: usize) -> Self {
        let known = || (0..).zip(words).filter(|&(_, &word)| word != ESCAPED);
        let mut counts = vec![0; distinct];
        known().for_each(|(_, &word)| counts[usize::from(word)] += 1);
        let mut total = 0;
        let mut groups: Vec<Range<u32>> = Vec::new();
        for count in counts {
            groups.push(total..total);
            total += count;
        }
        let mut positions = vec![0; total as usize];
        for (position, &word) in known() {
            let group = &mut groups[usize::from(word)];
            positions[group.end as usize] = position;
            group.end += 1;
        }
        let numbers: Vec<u32> = words.iter().map(|word| word.wrapping_add(1).into()).collect();
        Self { words: [1, 1], numbers: [numbers.clone(), numbers], positions, groups }
    }

    /// Moves up a level, keeping the phrases that occur at least `min_count` times.
    pub(super) fn next_level(&mut self, min_count: usize) {
        let (tails, offset) = (&self.numbers[1], self.words[0]);
        let mut keyed: Vec<u64> = Vec::new();
        let mut kept = 0;
        for group in std::mem::take(&mut self.groups).into_iter().filter(|group| group.len() >= min_count) {
            let key = |&position: &u32| {
                u64::from(tails.get(position as usize + offset).copied().unwrap_or(NONE)) << u32::BITS
                    | u64::from(position)
            };
            keyed.clear();
            keyed.extend(self.positions[group.start as usize..group.end as usize].iter().map(key));
            keyed.retain(|key| key >> u32::BITS != NONE.into());
            keyed.sort_unstable();
            for same in keyed
                .chunk_by(|left, right| left >> u32::BITS == right >> u32::BITS)
                .filter(|same| same.len() >= min_count)
            {
                self.positions[kept..]
                    .iter_mut()
                    .zip(same)
                    .for_each(|(position, &key)| *position = key as u32);
                self.groups.push(kept as u32..(kept + same.len()) as u32);
                kept += same.len();
            }
        }
        self.words = [self.words[0] + self.words[1], self.words[0]];
        self.numbers.swap(0, 1);
        self.numbers[0].fill(NONE);
        for (number, group) in (1..).zip(&self.groups).filter(|(_, group)| group.len() > 1) {
            for &position in &self.positions[group.start as usize..group.end as usize] {
                self.numbers[0][position as usize] = number;
            }
        }
    }

    /// Where each of the `limit` most frequent phrases occurs, most frequent first.
    pub(super) fn most_frequent(&self, limit: usize) -> impl Iterator<Item = &[u32]> {
        let rank = |group: &Range<u32>| (Reverse(group.len()), group.start);
        let mut best = self.groups.clone();
        if best.len() > limit {
            best.select_nth_unstable_by_key(limit, rank);
            best.truncate(limit);
        }
        best.sort_unstable_by_key(rank);
        best.into_iter().map(|group| &self.positions[group.start as usize..group.end as usize])
    }
}
