//! Ending blocks where the contents say, so that an edit moves no later cut.

/// A block is at least this fraction of the longest.
const MIN_FRACTION: usize = 16;

/// After that, a cut comes about once in this fraction.
const SPACING_FRACTION: usize = 8;

/// A multiplier that spreads a byte over all bits.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// Finds the cuts in an input.
#[derive(Debug)]
pub struct Chunker {
    /// Of the last 64 bytes: each is shifted out in as many steps.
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

    /// Passes `data`, which follows `len` bytes of a block, up to the next cut. Returns where that is, if within it.
    pub fn find_cut(&mut self, len: usize, data: &[u8]) -> Option<usize> {
        let is_cut = |&(passed, &byte): &(usize, &u8)| {
            self.hash = (self.hash << 1).wrapping_add((u64::from(byte) + 1).wrapping_mul(GOLDEN));
            self.hash.wrapping_mul(GOLDEN) <= self.threshold && len + passed >= self.shortest
        };
        (1..).zip(data).find(is_cut).map(|(passed, _)| passed)
    }
}
