//! Estimating how much data has in common with other data or with itself. The strings at a sample of places
//! are compared. A place is sampled by its contents, so equal strings are sampled alike.

use crate::repeats::hash;

/// One place in 2^`SAMPLING_BITS` is sampled.
const SAMPLING_BITS: u32 = 9;

/// One row in 2^`ROW_SAMPLING_BITS` is sampled.
const ROW_SAMPLING_BITS: u32 = 4;

/// The longest first or last field of a row that is taken for a date.
const MAX_DATE_BYTES: usize = 40;

/// The length of the strings that are compared. Shorter strings occur in any two texts of one language.
const KEY_BYTES: usize = 24;

/// A repeat is *near* if its distance is at most this fraction of the data, kept within `NEAR_BYTES`.
const NEAR_FRACTION: usize = 32;
const NEAR_BYTES: std::ops::RangeInclusive<usize> = 4 << 10..=64 << 10;

/// A string that also recurs nearby may be boilerplate, which is cheap in any case. Its far repeats count for
/// only this fraction.
const BOILERPLATE_PARTS: usize = 4;

const CHUNK_BYTES: usize = 16;
const SPAN_BYTES: usize = 6;

/// Of the distinct strings in `first` and `second`, roughly how many in 1,000 are in both.
#[doc(hidden)]
pub fn shared_permille(first: &[u8], second: &[u8]) -> usize {
    let (first, second) = (distinct_keys(first), distinct_keys(second));
    let shared = second.iter().filter(|key| first.binary_search(key).is_ok()).count();
    1000 * shared / (first.len() + second.len() - shared).max(1)
}

/// Estimates what a codec of copies pays for each byte of all of `data`, as a percentage of what it pays in a
/// sample. The two differ because a sample takes a string for new if its repeats are all far apart.
///
/// In a table of few values every short string recurs nearby, so whole rows are counted too. The lower of the
/// two figures is returned.
#[doc(hidden)]
pub fn novel_percent(data: &[u8]) -> usize {
    let reach = (data.len() / NEAR_FRACTION).clamp(*NEAR_BYTES.start(), *NEAR_BYTES.end());
    novel_keys_percent(keys(data), reach).min(novel_keys_percent(row_keys(data), reach))
}

fn novel_keys_percent(mut keys: Vec<(u64, usize)>, reach: usize) -> usize {
    keys.sort_unstable();
    let occurrences = || keys.chunk_by(|first, second| first.0 == second.0);
    let far_in_parts = |same: &[(u64, usize)]| {
        let far = same.windows(2).filter(|pair| pair[1].1 - pair[0].1 > reach).count();
        if far + 1 == same.len() { far * BOILERPLATE_PARTS } else { far }
    };
    let far = occurrences().map(far_in_parts).sum::<usize>() / BOILERPLATE_PARTS;
    // Adding 1 to the novel keys keeps a handful of keys from deciding the result.
    let novel = occurrences().count() + 1;
    100 * novel / (novel + far)
}

/// The hashes of a sample of the rows, each with its position. The first and the last field of a row are left
/// out, since a snapshot's date is usually there.
fn row_keys(data: &[u8]) -> Vec<(u64, usize)> {
    let is_delimiter = |byte: &u8| matches!(byte, b',' | b'\t' | b';' | b'|');
    let mut start = 0;
    let key = |end: usize| {
        let row = &data[std::mem::replace(&mut start, end + 1)..end];
        let first = row.get(..MAX_DATE_BYTES)?.iter().position(is_delimiter)?;
        let after_last = row.iter().rev().take(MAX_DATE_BYTES).position(is_delimiter).unwrap_or(0);
        let (words, _) = row.get(first..row.len() - after_last)?.as_chunks();
        let sum =
            words.iter().fold(0, |sum: u64, &word| sum.rotate_left(5).wrapping_add(u64::from_le_bytes(word)));
        let key = hash(&sum.to_le_bytes(), 0, size_of::<u64>())?;
        (words.len() >= KEY_BYTES / size_of::<u64>() && key.leading_zeros() >= ROW_SAMPLING_BITS)
            .then_some((key, end))
    };
    memchr::memchr_iter(b'\n', data).filter_map(key).collect()
}

/// A quick hash of [`SPAN_BYTES`] bytes. It picks one place in 256, and the full hash of the key then keeps
/// half of those places.
#[inline(always)]
fn quick_hash(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(sum).wrapping_add(sum).wrapping_add(byte))
}

/// The distinct hashes of the sampled strings, in rising order.
fn distinct_keys(data: &[u8]) -> Vec<u64> {
    let mut keys: Vec<u64> = keys(data).into_iter().map(|(key, _)| key).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// The hashes of the sampled strings, each with its position.
fn keys(data: &[u8]) -> Vec<(u64, usize)> {
    // Without a limit, data with a short period could have every place sampled.
    let most = 4 * (data.len() >> SAMPLING_BITS);
    let mut keys = Vec::new();
    for (start, chunk) in
        (0..).step_by(CHUNK_BYTES).zip(data.windows(CHUNK_BYTES + SPAN_BYTES).step_by(CHUNK_BYTES))
    {
        // Without a branch, so that it becomes a few vector instructions.
        let quick_hashes: [u8; CHUNK_BYTES] =
            std::array::from_fn(|at| quick_hash(&chunk[at..at + SPAN_BYTES]));
        if quick_hashes.iter().fold(false, |is_found, &quick_hash| is_found | (quick_hash == u8::MAX))
            && keys.len() < most
        {
            let places = (start..).zip(quick_hashes).filter(|&(_, quick_hash)| quick_hash == u8::MAX);
            keys.extend(
                places
                    .filter_map(|(place, _)| Some((hash(data, place, KEY_BYTES)?, place)))
                    .filter(|(key, _)| key >> (u64::BITS - 1) == 0),
            );
        }
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rows of `cells` scrambled numbers and then `padding` zeros, with each day before or after them.
    fn snapshots(rows: u64, days: u64, cells: u64, padding: usize, is_dated_first: bool) -> Vec<u8> {
        let scrambled = |seed: u64| hash(&seed.to_le_bytes(), 0, 8).unwrap() >> 44;
        let row = |day: u64, row: u64| {
            let cells: String =
                (0..cells).map(|cell| format!("{},", scrambled(row * cells + cell))).collect();
            let (body, date) = (cells + &"0,".repeat(padding), format!("2024-01-0{day}"));
            if is_dated_first { format!("{date},{body}0\n") } else { format!("0,{body}{date}\n") }
        };
        (1..=days).flat_map(|day| (0..rows).map(move |number| row(day, number))).collect::<String>().into()
    }

    #[test]
    fn snapshots_are_as_novel_as_one_of_them() {
        for (cells, padding) in [(12, 0), (1, 60)] {
            for is_dated_first in [true, false] {
                let percent =
                    |rows, days| novel_percent(&snapshots(rows, days, cells, padding, is_dated_first));
                let (weekly, once) = (percent(2000, 5), percent(10_000, 1));
                assert!((15..=30).contains(&weekly) && once > 50, "{cells} cells: {weekly} and {once}");
            }
        }
    }
}
