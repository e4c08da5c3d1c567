//! SIMD comparisons of 64 bytes at once. Each returns a bitmask with a bit for each byte, lowest first.

use std::ops::RangeInclusive;

use wide::u8x16;

pub(crate) const WINDOW_BYTES: usize = u64::BITS as usize;

const VECTOR_BYTES: usize = size_of::<u8x16>();

#[derive(Clone, Copy)]
pub(crate) struct Window([u8x16; WINDOW_BYTES / VECTOR_BYTES]);

impl Window {
    /// The 64 bytes that start at `position - back`, with `padding` for those outside the text.
    #[inline(always)]
    pub(crate) fn new(text: &[u8], position: usize, back: usize, padding: u8) -> Self {
        let start = position.wrapping_sub(back);
        let whole = text.get(start..).and_then(<[u8]>::first_chunk).copied();
        Self(bytemuck::cast(whole.unwrap_or_else(|| padded(text, start, padding))))
    }

    #[inline(always)]
    pub(crate) fn is(self, byte: u8) -> u64 {
        self.bitmask(|vector, _| vector.simd_eq(u8x16::splat(byte)))
    }

    #[inline(always)]
    pub(crate) fn within(self, range: RangeInclusive<u8>) -> u64 {
        let (least, span) = (u8x16::splat(*range.start()), u8x16::splat(range.end() - range.start()));
        self.bitmask(|vector, _| (vector - least).max(span).simd_eq(span))
    }

    #[inline(always)]
    pub(crate) fn non_ascii(self) -> u64 {
        self.bitmask(|vector, _| vector)
    }

    #[inline(always)]
    pub(crate) fn equal_bytes(self, other: Self) -> u64 {
        self.bitmask(|vector, number| vector.simd_eq(other.0[number]))
    }

    /// Calls `compare` on each vector and its index, and gathers the top bit of every byte of the results.
    #[inline(always)]
    fn bitmask(self, compare: impl Fn(u8x16, usize) -> u8x16) -> u64 {
        let vector_mask = |number: usize| u64::from(compare(self.0[number], number).to_bitmask());
        (0..self.0.len()).fold(0, |mask, number| mask | vector_mask(number) << (VECTOR_BYTES * number))
    }
}

#[cold]
fn padded(text: &[u8], start: usize, padding: u8) -> [u8; WINDOW_BYTES] {
    std::array::from_fn(|at| text.get(start.wrapping_add(at)).copied().unwrap_or(padding))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn bitmasks_agree_with_scalar_comparisons(text in vec(prop_oneof![any::<u8>(), 0..3_u8], 0..150), position in 0..150_usize, least: u8, span: u8) {
            let byte = |at: usize, back: usize| text.get((position + at).wrapping_sub(back)).copied().unwrap_or(1);
            let scalar = |test: &dyn Fn(usize) -> bool| (0..WINDOW_BYTES).map(|at| u64::from(test(at)) << at).sum::<u64>();
            let (window, range) = (Window::new(&text, position, 4, 1), least..=least.saturating_add(span));
            prop_assert_eq!(window.is(1), scalar(&|at| byte(at, 4) == 1));
            prop_assert_eq!(window.within(range.clone()), scalar(&|at| range.contains(&byte(at, 4))));
            prop_assert_eq!(window.non_ascii(), scalar(&|at| !byte(at, 4).is_ascii()));
            prop_assert_eq!(window.equal_bytes(Window::new(&text, position, 5, 1)), scalar(&|at| byte(at, 4) == byte(at, 5)));
        }
    }
}
