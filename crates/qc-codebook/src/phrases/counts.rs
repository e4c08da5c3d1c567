//! Counting the phrases of one level in a table of fixed size.

use std::hint::select_unpredictable as select;

use qc_tiling::{Level, fibonacci_positions};

use crate::hash;

/// Phrases are hashed, then counted, this many at a time, so that the table's cache misses overlap.
const BATCH: usize = 256;

/// More counters than this miss the cache and find next to nothing more.
const MAX_COUNTER_BITS: u32 = 17;

/// Where phrases are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// Where the Fibonacci tiling offers them.
    Tiled,
    /// At every position, which is slower and finds a few more.
    Everywhere,
}

#[derive(Clone, Copy, Default)]
struct Counter {
    start: u32,
    count: u32,
    check: u32,
}

/// A phrase that was seen more than once.
#[derive(Debug)]
pub struct Candidate {
    /// The position of one of the phrase's uses.
    pub start: usize,
    /// A low estimate of the phrase's uses in the whole text.
    pub uses: u32,
}

/// Estimates the frequent phrases of `level`. A phrase that collides with a counter's owner decrements
/// the count and takes over when it runs out, so the more frequent one tends to keep the counter.
pub(super) fn count(tokens: &[u32], level: Level, sampling: Sampling) -> Vec<Candidate> {
    let len = level.words();
    match sampling {
        Sampling::Tiled => {
            count_at(tokens, len, fibonacci_positions(level, tokens.len()), tokens.len() / len)
        }
        Sampling::Everywhere => {
            count_at(tokens, len, 0..(tokens.len() + 1).saturating_sub(len), tokens.len())
        }
    }
}

/// Estimates the frequent pairs of `tokens`.
pub fn count_pairs(tokens: &[u32], sampling: Sampling) -> Vec<Candidate> {
    Level::all().next().map_or(Vec::new(), |pairs| count(tokens, pairs, sampling))
}

fn count_at(
    tokens: &[u32],
    len: usize,
    mut positions: impl Iterator<Item = usize>,
    max_samples: usize,
) -> Vec<Candidate> {
    let bits = max_samples.max(1).ilog2().clamp(4, MAX_COUNTER_BITS);
    let mut counters = vec![Counter::default(); 1 << bits];
    let (mut batch, mut sampled) = (Vec::with_capacity(BATCH), 0_u64);
    loop {
        batch.extend(positions.by_ref().take(BATCH).map(|start| (start, hash::of(&tokens[start..][..len]))));
        if batch.is_empty() {
            break;
        }
        sampled += batch.len() as u64;
        for (start, hash) in batch.drain(..) {
            counters[(hash >> (u64::BITS - bits)) as usize].update(start as u32, (hash >> 16) as u32);
        }
    }
    let candidate = |counter: &Counter| Candidate {
        start: counter.start as usize,
        uses: (u64::from(counter.count - 1) * tokens.len() as u64 / sampled) as u32 + 1,
    };
    counters.iter().filter(|counter| counter.count > 1).map(candidate).collect()
}

impl Counter {
    #[inline]
    fn update(&mut self, start: u32, check: u32) {
        let is_match = self.check == check;
        let keeps_owner = !is_match & (self.count > 1);
        self.count = select(is_match, self.count + 1, self.count.max(2) - 1);
        self.start = select(keeps_owner, self.start, start);
        self.check = select(keeps_owner, self.check, check);
    }
}
