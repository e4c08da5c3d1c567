//! How much two pieces of data have in common, from a sample of places that their contents choose.

use crate::repeats::hash;

/// One place in 2 to this power is sampled.
const SAMPLING_BITS: u32 = 9;

/// Shorter strings than this come in any two texts of a language.
const KEY_BYTES: usize = 24;

const CHUNK_BYTES: usize = 16;
const SPAN_BYTES: usize = 6;

/// Of the distinct strings in `first` and `second`, roughly how many in 1,000 are in both.
#[doc(hidden)]
pub fn shared_permille(first: &[u8], second: &[u8]) -> usize {
    let (first, second) = (distinct_keys(first), distinct_keys(second));
    let shared = second.iter().filter(|key| first.binary_search(key).is_ok()).count();
    1000 * shared / (first.len() + second.len() - shared).max(1)
}

/// A quick hash of [`SPAN_BYTES`] bytes. It picks one place in 256, and the key's own hash half of those.
#[inline(always)]
fn mark(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(sum).wrapping_add(sum).wrapping_add(byte))
}

/// In rising order.
fn distinct_keys(data: &[u8]) -> Vec<u64> {
    // A short period could otherwise have every place sampled.
    let most = 4 * (data.len() >> SAMPLING_BITS);
    let mut keys = Vec::new();
    for (start, chunk) in
        (0..).step_by(CHUNK_BYTES).zip(data.windows(CHUNK_BYTES + SPAN_BYTES).step_by(CHUNK_BYTES))
    {
        // Without a branch, so that it becomes a few vector instructions.
        let marks: [u8; CHUNK_BYTES] = std::array::from_fn(|at| mark(&chunk[at..at + SPAN_BYTES]));
        if marks.iter().fold(false, |is_found, &mark| is_found | (mark == u8::MAX)) && keys.len() < most {
            let places = (start..).zip(marks).filter(|&(_, mark)| mark == u8::MAX);
            keys.extend(
                places
                    .filter_map(|(place, _)| hash(data, place, KEY_BYTES))
                    .filter(|key| key >> (u64::BITS - 1) == 0),
            );
        }
    }
    keys.sort_unstable();
    keys.dedup();
    keys
}
