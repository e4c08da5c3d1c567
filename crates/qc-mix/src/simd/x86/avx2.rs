//! The AVX2 backend.

use bytemuck::cast;
use pulp::x86::V3;

use super::arch::{__m128i, __m256i, _MM_HINT_T0};
use crate::simd::{Lookup, Row, Simd, WIDTH};

#[derive(Clone, Copy)]
pub(super) struct Avx2(pub(super) V3);

impl Avx2 {
    /// Interleaves the elements of the first four rows with those of the last four.
    #[inline(always)]
    fn shuffle(self, rows: [__m256i; 8]) -> [__m256i; 8] {
        let mut shuffled = rows;
        for at in 0..4 {
            shuffled[2 * at] = self.0.avx2._mm256_unpacklo_epi16(rows[at], rows[4 + at]);
            shuffled[2 * at + 1] = self.0.avx2._mm256_unpackhi_epi16(rows[at], rows[4 + at]);
        }
        shuffled
    }

    #[inline(always)]
    fn halves(self, vector: __m256i) -> (__m128i, __m128i) {
        (self.0.avx._mm256_castsi256_si128(vector), self.0.avx2._mm256_extracti128_si256::<1>(vector))
    }
}

macro_rules! one_instruction {
    ($($name:ident => $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, left: __m256i, right: __m256i) -> __m256i {
            self.0.avx2.$intrinsic(left, right)
        }
    )*};
}

impl Simd for Avx2 {
    type Vector = __m256i;

    one_instruction! {
        add => _mm256_adds_epi16,
        sub => _mm256_subs_epi16,
        add_wrapping => _mm256_add_epi16,
        greater => _mm256_cmpgt_epi16,
        equal => _mm256_cmpeq_epi16,
        min => _mm256_min_epi16,
        max => _mm256_max_epi16,
        and => _mm256_and_si256,
        scale => _mm256_mulhrs_epi16,
    }

    #[inline(always)]
    fn load(self, row: Row) -> __m256i {
        cast(row)
    }

    #[inline(always)]
    fn store(self, vector: __m256i) -> Row {
        cast(vector)
    }

    #[inline(always)]
    fn splat(self, value: i16) -> __m256i {
        self.0.avx._mm256_set1_epi16(value)
    }

    #[inline(always)]
    fn select(self, mask: __m256i, ones: __m256i, zeros: __m256i) -> __m256i {
        self.0.avx2._mm256_blendv_epi8(zeros, ones, mask)
    }

    #[inline(always)]
    fn first_only(self, value: u16) -> __m256i {
        self.0.avx._mm256_zextsi128_si256(self.0.sse2._mm_cvtsi32_si128(value.into()))
    }

    #[inline(always)]
    fn first_half(self, vector: __m256i) -> __m256i {
        self.0.avx._mm256_zextsi128_si256(self.halves(vector).0)
    }

    #[inline(always)]
    fn second_four(self, vector: __m256i) -> __m256i {
        self.0.avx._mm256_zextsi128_si256(self.0.sse2._mm_slli_si128::<8>(self.halves(vector).0))
    }

    #[inline(always)]
    fn shift_left<const BITS: i32>(self, vector: __m256i) -> __m256i {
        self.0.avx2._mm256_slli_epi16::<BITS>(vector)
    }

    #[inline(always)]
    fn shift_right(self, vector: __m256i, bits: u8) -> __m256i {
        self.0.avx2._mm256_sra_epi16(vector, self.0.sse2._mm_cvtsi32_si128(bits.into()))
    }

    /// AVX2 has no such shift, so this multiplies by 2^(15 − bits), looked up a byte at a time.
    #[inline(always)]
    fn shift_right_each(self, values: __m256i, bits: __m256i) -> __m256i {
        const POWERS: [u64; 4] = [0x0102_0408_1020_4080, 0, 0x0102_0408_1020_4080, 0];
        let avx2 = self.0.avx2;
        let in_both_bytes = avx2._mm256_or_si256(bits, self.shift_left::<8>(bits));
        // The low byte's index is reduced by 8. A negative index reads as zero.
        let indices = avx2._mm256_sub_epi8(in_both_bytes, self.splat(8));
        avx2._mm256_mulhi_epu16(self.shift_left::<1>(values), avx2._mm256_shuffle_epi8(cast(POWERS), indices))
    }

    /// There is only a horizontal unsigned minimum. Flipping all bits but the sign maps the signed maximum to
    /// it.
    #[inline(always)]
    fn max_across(self, vector: __m256i) -> __m256i {
        let V3 { sse2, sse4_1, avx2, .. } = self.0;
        let (low, high) = self.halves(vector);
        let flip = sse2._mm_set1_epi16(i16::MAX);
        let least = sse4_1._mm_minpos_epu16(sse2._mm_xor_si128(sse2._mm_max_epi16(low, high), flip));
        avx2._mm256_broadcastw_epi16(sse2._mm_xor_si128(least, flip))
    }

    #[inline(always)]
    fn dot<const ROWS: usize>(self, left: [__m256i; ROWS], right: [__m256i; ROWS]) -> i32 {
        const SWAP_HALVES: i32 = 0b01_00_11_10;
        const SWAP_NEIGHBOURS: i32 = 0b10_11_00_01;
        let V3 { sse2, avx2, .. } = self.0;
        let mut sums = self.splat(0);
        for row in 0..ROWS {
            sums = avx2._mm256_add_epi32(sums, avx2._mm256_madd_epi16(left[row], right[row]));
        }
        let (low, high) = self.halves(sums);
        let sums = sse2._mm_add_epi32(low, high);
        let sums = sse2._mm_add_epi32(sums, sse2._mm_shuffle_epi32::<SWAP_HALVES>(sums));
        sse2._mm_cvtsi128_si32(sse2._mm_add_epi32(sums, sse2._mm_shuffle_epi32::<SWAP_NEIGHBOURS>(sums)))
    }

    #[inline(always)]
    fn look_up(self, Lookup([low, high]): &Lookup, indices: __m256i) -> __m256i {
        let avx2 = self.0.avx2;
        // A byte whose index is negative reads as zero.
        let indices = avx2._mm256_or_si256(indices, self.splat(i16::MIN));
        let low = avx2._mm256_shuffle_epi8(avx2._mm256_broadcastsi128_si256(cast(*low)), indices);
        let high = avx2._mm256_shuffle_epi8(avx2._mm256_broadcastsi128_si256(cast(*high)), indices);
        avx2._mm256_or_si256(low, self.shift_left::<8>(high))
    }

    /// Swaps 128-bit halves to form 8 × 8 blocks, then transposes each block with three perfect shuffles.
    #[inline(always)]
    fn transpose(self, vectors: [__m256i; WIDTH]) -> [__m256i; WIDTH] {
        const SIDE: usize = WIDTH / 2;
        const LOW_HALVES: i32 = 0x20;
        const HIGH_HALVES: i32 = 0x31;
        let (avx2, mut rows) = (self.0.avx2, vectors);
        for at in 0..SIDE {
            rows[at] = avx2._mm256_permute2x128_si256::<LOW_HALVES>(vectors[at], vectors[SIDE + at]);
            rows[SIDE + at] = avx2._mm256_permute2x128_si256::<HIGH_HALVES>(vectors[at], vectors[SIDE + at]);
        }
        for square in rows.as_chunks_mut::<SIDE>().0 {
            *square = self.shuffle(self.shuffle(self.shuffle(*square)));
        }
        rows
    }

    #[inline(always)]
    fn running_sum(self, vector: __m256i) -> __m256i {
        const LAST_OF_HALF: i16 = 0x0F0E;
        const LOW_HALF_TO_HIGH: i32 = 0x08;
        let avx2 = self.0.avx2;
        let sums = avx2._mm256_add_epi16(vector, avx2._mm256_slli_si256::<2>(vector));
        let sums = avx2._mm256_add_epi16(sums, avx2._mm256_slli_si256::<4>(sums));
        let sums = avx2._mm256_add_epi16(sums, avx2._mm256_slli_si256::<8>(sums));
        let totals = avx2._mm256_shuffle_epi8(sums, self.splat(LAST_OF_HALF));
        avx2._mm256_add_epi16(sums, avx2._mm256_permute2x128_si256::<LOW_HALF_TO_HIGH>(totals, totals))
    }

    #[inline(always)]
    fn first_above(self, vector: __m256i, value: i16) -> usize {
        let above = self.0.avx2._mm256_cmpgt_epi16(vector, self.splat(value));
        self.0.avx2._mm256_movemask_epi8(above).trailing_zeros() as usize / size_of::<i16>()
    }

    #[inline(always)]
    fn prefetch<T>(self, place: *const T) {
        self.0.sse._mm_prefetch::<_MM_HINT_T0>(place.cast());
    }
}
