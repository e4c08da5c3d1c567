//! Loading and comparing bytes, for the finders of copies.

use qc_ac::memory::load;
use wide::u8x16;

use crate::prefix::values::MAX_COPY_LEN;

const STEP_BYTES: usize = 2 * size_of::<u8x16>();

#[inline(always)]
pub(super) fn word(text: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(load(text, at))
}

/// How many bytes from `at` repeat those from the earlier `source`, up to the length of one copy.
#[inline(always)]
pub(super) fn common_len(text: &[u8], source: usize, at: usize) -> usize {
    let end = text.len().min(at + MAX_COPY_LEN as usize);
    let (earlier, later) = (&text[source..source + (end - at)], &text[at..end]);
    let mut len = 0;
    for (&earlier, &later) in
        earlier.as_chunks::<STEP_BYTES>().0.iter().zip(later.as_chunks::<STEP_BYTES>().0)
    {
        let (earlier, later): ([u8x16; 2], [u8x16; 2]) = (bytemuck::cast(earlier), bytemuck::cast(later));
        let equal =
            |half: usize| earlier[half].simd_eq(later[half]).to_bitmask() << (half * size_of::<u8x16>());
        let equal = equal(0) | equal(1);
        if equal != u32::MAX {
            return len + equal.trailing_ones() as usize;
        }
        len += STEP_BYTES;
    }
    len + earlier[len..].iter().zip(&later[len..]).take_while(|(earlier, later)| earlier == later).count()
}
