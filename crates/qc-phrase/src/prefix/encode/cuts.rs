//! Where tokens start, as a bitmap.

use qc_ac::memory::{recycle, with_capacity};
use qc_codebook::boundaries::{CHUNK_BYTES, for_each_chunk};

use crate::prefix::spelling::MAX_TOKEN_BYTES;

const BITS: usize = u8::BITS as usize;
const WORD_BYTES: usize = size_of::<u64>();

/// A bit for each byte, set where a token starts and at the end of the text. A word of zeros comes before and after.
pub(super) struct Cuts(Vec<u8>);

impl Cuts {
    #[inline(always)]
    pub(super) fn new(text: &[u8]) -> Self {
        const CHUNK_MASK: u64 = (1 << CHUNK_BYTES) - 1;
        let mut bitmap = with_capacity(text.len() / BITS + 4 * WORD_BYTES);
        bitmap.extend([0; WORD_BYTES]);
        // The number of bytes at the start of a chunk that the previous chunk's last token may still cover,
        // given `MAX_TOKEN_BYTES`.
        let mut reach = 0;
        for_each_chunk(
            text,
            #[inline(always)]
            |mut cuts| {
                let mut covered = cuts | cuts << 1;
                covered |= covered << 2;
                covered |= covered << 4;
                covered |= covered << (MAX_TOKEN_BYTES - 8) | ((1 << reach) - 1) | !CHUNK_MASK;
                while covered != u64::MAX {
                    let first_uncovered = covered.trailing_ones();
                    cuts |= 1 << first_uncovered;
                    covered |= ((1 << MAX_TOKEN_BYTES) - 1) << first_uncovered;
                }
                reach = cuts.ilog2() as usize + MAX_TOKEN_BYTES - CHUNK_BYTES;
                bitmap.extend_from_slice(&cuts.to_le_bytes()[..CHUNK_BYTES / BITS]);
            },
        );
        bitmap.extend([0; WORD_BYTES]);
        Self(bitmap)
    }

    #[inline(always)]
    fn word(&self, byte: usize) -> u64 {
        u64::from_le_bytes(self.0[byte..byte + WORD_BYTES].try_into().expect("a word"))
    }

    /// The first cut after `at`, which is within the text.
    #[inline(always)]
    pub(super) fn after(&self, at: usize) -> usize {
        let next = at + 1;
        next + (self.word(WORD_BYTES + next / BITS) >> (next % BITS)).trailing_zeros() as usize
    }

    /// The last cut up to `at`.
    #[inline(always)]
    pub(super) fn up_to(&self, at: usize) -> usize {
        at - (self.word(1 + at / BITS) << (BITS - 1 - at % BITS)).leading_zeros() as usize
    }

    /// The starts of all tokens, followed by `len`, the length of the text.
    #[inline(always)]
    pub(super) fn all(&self, len: usize) -> Vec<u32> {
        /// Starts are written this many at a time to save branches, and the excess is truncated.
        const LISTED: usize = 8;
        let words = || self.0[WORD_BYTES..].as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let mut starts =
            with_capacity(words().map(|word| word.count_ones() as usize).sum::<usize>() + LISTED);
        for (first, mut word) in (0_u32..).step_by(u64::BITS as usize).zip(words()) {
            let end = starts.len() + word.count_ones() as usize;
            while word != 0 {
                let next = |_| {
                    let place = first + word.trailing_zeros();
                    word &= word.wrapping_sub(1);
                    place
                };
                starts.extend(std::array::from_fn::<_, LISTED, _>(next));
            }
            starts.truncate(end);
        }
        starts.truncate(starts.partition_point(|&start| start as usize <= len));
        starts
    }
}

impl Drop for Cuts {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.0));
    }
}
