//! Cutting blocks at places that depend on the contents, so that an edit does not move the later cuts.

use crate::repeats::GOLDEN;

/// A block is at least this fraction of the block size.
const MIN_FRACTION: usize = 16;

/// Beyond that least length, the mean distance to the next cut is this fraction of the block size.
const SPACING_FRACTION: usize = 8;

/// Finds the cuts in an input.
#[derive(Debug)]
pub struct Chunker {
    /// A rolling hash of the last 64 bytes. Each step shifts it by one bit, so a byte drops out after 64
    /// steps.
    hash: u64,
    threshold: u64,
    shortest: usize,
}

impl Chunker {
    /// For blocks of up to `block_size` bytes.
    pub fn new(block_size: usize) -> Self {
        let threshold = u64::MAX / (block_size / SPACING_FRACTION) as u64;
        Self { hash: 0, threshold, shortest: Self::shortest_block(block_size) }
    }

    /// No cut leaves a shorter block.
    pub fn shortest_block(block_size: usize) -> usize {
        block_size / MIN_FRACTION
    }

    /// Hashes `data`, which follows `len` bytes of the current block, up to the next cut. Returns the
    /// position of that cut, or `None` if `data` has none.
    pub fn find_cut(&mut self, len: usize, data: &[u8]) -> Option<usize> {
        let is_cut = |&(passed, &byte): &(usize, &u8)| {
            self.hash = (self.hash << 1).wrapping_add((u64::from(byte) + 1).wrapping_mul(GOLDEN));
            self.hash.wrapping_mul(GOLDEN) <= self.threshold && len + passed >= self.shortest
        };
        (1..).zip(data).find(is_cut).map(|(passed, _)| passed)
    }
}
