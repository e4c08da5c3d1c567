//! One interface for encoding and decoding. Each method takes the value to encode and returns the value that
//! was coded. An encoder returns its argument. A decoder ignores the argument, and returns what it reads.

use qc_ac::{RangeDecoder, RangeEncoder};

use crate::value::Value;

pub(super) const PROBABILITY_BITS: u32 = 16;

/// Plain bits go in pieces of at most this many, highest first.
const PIECE_BITS: u32 = 16;

/// The number of cells in every chunk but the last. The values of a chunk fit in a processor's L2 cache.
pub(crate) const CHUNK_CELLS: usize = 1 << 14;

/// Some consecutive cells, decoded.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<'coder> {
    pub(crate) nodes: &'coder [u16],
    /// The index of each cell's value in `values`. A cell without a column points to an element that holds no
    /// value.
    pub(crate) places: &'coder [u16],
    pub(crate) values: &'coder [Value],
}

/// Codes the cells of a text, a chunk at a time.
pub(crate) trait ChunkCoder {
    /// Codes the next `len` cells. A decoder is given no nodes and no values, and fails at a node that does
    /// not exist.
    fn code(&mut self, len: usize, nodes: &[u16], values: &[Value]) -> Option<Chunk<'_>>;

    /// The bytes that a decoder has read for each column.
    fn bytes_read(&self) -> &[usize];

    /// The bytes that an encoder has written.
    fn finish(self: Box<Self>) -> Vec<u8>;
}

pub(super) trait Direction {
    const ENCODES: bool;

    fn piece(&mut self, bits: u32, count: u32) -> u32;

    /// Codes the low `count` of `bits` as they are.
    #[inline(always)]
    fn plain(&mut self, bits: u64, mut count: u32) -> u64 {
        let mut coded = 0;
        while count > 0 {
            let piece = count.min(PIECE_BITS);
            count -= piece;
            coded =
                coded << piece | u64::from(self.piece((bits >> count) as u32 & ((1 << piece) - 1), piece));
        }
        coded
    }

    /// The bytes that a decoder has yet to read.
    fn unread(&self) -> usize {
        0
    }

    fn into_bytes(self) -> Vec<u8>
    where
        Self: Sized,
    {
        Vec::new()
    }
}

/// A range coder over a total of 2^[`PROBABILITY_BITS`].
pub(super) trait Intervals: Direction {
    /// Codes one binary decision. `probability` is the probability of `true`, and must not be 0.
    fn decide(&mut self, probability: u32, bit: bool) -> bool;

    /// For a decoder, a point within the next interval.
    fn point(&self) -> u32;

    fn interval(&mut self, start: u32, size: u32);
}

impl Direction for RangeEncoder {
    const ENCODES: bool = true;

    #[inline(always)]
    fn piece(&mut self, bits: u32, count: u32) -> u32 {
        self.interval(bits << (PROBABILITY_BITS - count), 1 << (PROBABILITY_BITS - count));
        bits
    }

    fn into_bytes(self) -> Vec<u8> {
        self.finish()
    }
}

impl Intervals for RangeEncoder {
    #[inline(always)]
    fn decide(&mut self, probability: u32, bit: bool) -> bool {
        self.encode_bit::<PROBABILITY_BITS>(probability, bit);
        bit
    }

    fn point(&self) -> u32 {
        0
    }

    #[inline(always)]
    fn interval(&mut self, start: u32, size: u32) {
        self.encode::<PROBABILITY_BITS>(start, size);
    }
}

impl Direction for RangeDecoder<'_> {
    const ENCODES: bool = false;

    #[inline(always)]
    fn piece(&mut self, _: u32, count: u32) -> u32 {
        let bits = self.point() >> (PROBABILITY_BITS - count);
        self.interval(bits << (PROBABILITY_BITS - count), 1 << (PROBABILITY_BITS - count));
        bits
    }

    #[inline(always)]
    fn unread(&self) -> usize {
        self.unread_len()
    }
}

impl Intervals for RangeDecoder<'_> {
    #[inline(always)]
    fn decide(&mut self, probability: u32, _: bool) -> bool {
        self.decode_bit::<PROBABILITY_BITS>(probability)
    }

    #[inline(always)]
    fn point(&self) -> u32 {
        self.peek::<PROBABILITY_BITS>()
    }

    #[inline(always)]
    fn interval(&mut self, start: u32, size: u32) {
        self.consume::<PROBABILITY_BITS>(start, size);
    }
}
