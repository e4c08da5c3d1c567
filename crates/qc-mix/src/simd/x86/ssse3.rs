//! What SSSE3 adds to the 128-bit backend.

use bytemuck::cast;
use pulp::x86::V2;
use wide::{i16x8, u8x16};

use super::arch::_MM_HINT_T0;
use crate::simd::halves::Extension;

impl Extension for V2 {
    #[inline(always)]
    fn shuffle(self, bytes: u8x16, indices: u8x16) -> u8x16 {
        cast(self.ssse3._mm_shuffle_epi8(cast(bytes), cast(indices)))
    }

    #[inline(always)]
    fn scale(self, left: i16x8, right: i16x8) -> i16x8 {
        cast(self.ssse3._mm_mulhrs_epi16(cast(left), cast(right)))
    }

    #[inline(always)]
    fn prefetch<T>(self, place: *const T) {
        self.sse._mm_prefetch::<_MM_HINT_T0>(place.cast());
    }
}
