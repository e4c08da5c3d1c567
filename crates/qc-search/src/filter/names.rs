//! Finding the names in a text, and skipping those that were seen recently. Most names in a log are such
//! repeats.

use wide::u8x16;

use super::grams::{PUNCTUATION_IN_NAMES, WORD_BYTES, hash};

const STEP_BYTES: usize = u64::BITS as usize;
const VECTOR_BYTES: usize = 16;
const CACHE_BITS: u32 = 14;

/// Bit `n` says whether byte `n` belongs in a name.
#[inline(always)]
fn name_mask(bytes: &[u8; STEP_BYTES]) -> u64 {
    const CASE_BIT: u8 = 0x20;
    let of_vector = |bytes: &[u8; VECTOR_BYTES]| {
        let bytes = u8x16::new(*bytes);
        let is_within = |bytes: u8x16, first: u8, last: u8| {
            let above = bytes - u8x16::splat(first);
            above.min(u8x16::splat(last - first)).simd_eq(above)
        };
        let letters = is_within(bytes | u8x16::splat(CASE_BIT), b'a', b'z');
        // Only the top bits count, which the bytes beyond ASCII have already.
        let others = bytes | letters | is_within(bytes, b'0', b'9');
        let all = PUNCTUATION_IN_NAMES
            .into_iter()
            .fold(others, |all, mark| all | bytes.simd_eq(u8x16::splat(mark)));
        u64::from(all.to_bitmask())
    };
    bytes.as_chunks().0.iter().rfold(0, |mask, bytes| mask << VECTOR_BYTES | of_vector(bytes))
}

/// Hands `found` each name that is long enough to have a gram, leaving out many of the repeats.
pub(super) fn for_each_new(text: &[u8], mut found: impl FnMut(&[u8])) {
    let mut cache: Vec<&[u8]> = vec![&[]; 1 << CACHE_BITS];
    for_each(text, |name| {
        let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) else { return };
        let middle = name[(name.len() - usize::from(WORD_BYTES)) / 2..].first_chunk().unwrap_or(first);
        let [first, middle, last] = [first, middle, last].map(|bytes| u64::from(u32::from_le_bytes(*bytes)));
        let key = hash((first << u32::BITS | last) ^ middle << u16::BITS ^ name.len() as u64);
        let slot = &mut cache[(key >> (u64::BITS - CACHE_BITS)) as usize];
        if std::mem::replace(slot, name) != name {
            found(name);
        }
    });
}

#[inline(always)]
fn for_each<'text>(text: &'text [u8], mut found: impl FnMut(&'text [u8])) {
    let (steps, rest) = text.as_chunks::<STEP_BYTES>();
    let mut last = [0; STEP_BYTES];
    last[..rest.len()].copy_from_slice(rest);
    // The start of a name that runs on from the step before, if there is one.
    let mut open = None;
    for (base, bytes) in (0..).step_by(STEP_BYTES).zip(steps.iter().chain([&last])) {
        let mask = name_mask(bytes);
        let mut edges = mask ^ (mask << 1 | u64::from(open.is_some()));
        while edges != 0 {
            let at = base + edges.trailing_zeros() as usize;
            edges &= edges - 1;
            match open.take() {
                Some(start) => found(&text[start..at]),
                None => open = Some(at),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::grams::is_in_name;
    use super::*;

    #[test]
    fn vectors_find_the_names_that_single_bytes_do() {
        let bytes = (0..=u8::MAX).flat_map(|byte| [byte, b'a', byte, byte / 3]);
        let text: Vec<u8> = bytes.chain([b'x'; 200]).collect();
        for len in (0..text.len()).step_by(7).chain([STEP_BYTES, text.len()]) {
            let mut names = Vec::new();
            for_each(&text[..len], |name| names.push(name));
            let expected = text[..len].split(|&byte| !is_in_name(byte)).filter(|name| !name.is_empty());
            assert_eq!(names, expected.collect::<Vec<_>>());
        }
    }
}
