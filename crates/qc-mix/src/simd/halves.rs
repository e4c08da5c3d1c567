//! The 128-bit backend, for NEON, SSE and WebAssembly. A vector is two halves of eight elements.

use bytemuck::cast;
use wide::{i16x8, i32x4, u8x16, u16x8};

use super::ops::{Lookup, Row, Simd, WIDTH};

const HALF: usize = WIDTH / 2;

type Vector = [i16x8; 2];

/// The operations that baseline x86-64 lacks. `wide` picks its instructions at compile time, so on x86 these
/// come from SSSE3 instead, which is detected at run time.
pub(super) trait Extension: Copy {
    /// The byte at each of `indices`, which are below 16, or [`NO_BYTE`] for a zero.
    fn shuffle(self, bytes: u8x16, indices: u8x16) -> u8x16;
    /// As [`Simd::scale`].
    fn scale(self, left: i16x8, right: i16x8) -> i16x8;
    /// As [`Simd::prefetch`].
    fn prefetch<T>(self, place: *const T);
}

const NO_BYTE: u8 = 0x80;

/// What `wide` offers for the target. On x86 only the tests use it.
#[cfg_attr(any(target_arch = "x86", target_arch = "x86_64"), allow(dead_code))]
#[derive(Clone, Copy)]
pub(super) struct Baseline;

impl Extension for Baseline {
    #[inline(always)]
    fn shuffle(self, bytes: u8x16, indices: u8x16) -> u8x16 {
        bytes.shuffle_zeroing(indices)
    }

    /// Only `i16::MIN` times itself overflows. Some processors saturate that product, but it must wrap.
    #[inline(always)]
    fn scale(self, left: i16x8, right: i16x8) -> i16x8 {
        left.max(right).simd_eq(i16x8::MIN).select(i16x8::MIN, left.mul_scale_round(right))
    }

    #[inline(always)]
    fn prefetch<T>(self, _place: *const T) {}
}

#[derive(Clone, Copy)]
pub(super) struct Halves<E>(pub(super) E);

impl<E: Extension> Halves<E> {
    /// Element i becomes the one at `sources[i]`, or 0 if that is negative.
    #[inline(always)]
    fn permute(self, half: i16x8, sources: [i8; HALF]) -> i16x8 {
        let mut indices = [[NO_BYTE; 2]; HALF];
        for (pair, source) in indices.iter_mut().zip(sources).filter(|(_, source)| *source >= 0) {
            *pair = [2 * source as u8, 2 * source as u8 + 1];
        }
        cast(self.0.shuffle(cast(half), cast(indices)))
    }

    #[inline(always)]
    fn running_sum_of_half(self, half: i16x8) -> i16x8 {
        let sums = half + self.permute(half, [-1, 0, 1, 2, 3, 4, 5, 6]);
        let sums = sums + self.permute(sums, [-1, -1, 0, 1, 2, 3, 4, 5]);
        sums + self.permute(sums, [-1, -1, -1, -1, 0, 1, 2, 3])
    }
}

/// Transposes one `half` of eight vectors.
#[inline(always)]
fn transposed_square(vectors: &[Vector], half: usize) -> [i16x8; HALF] {
    let mut rows = [i16x8::ZERO; HALF];
    for at in 0..HALF {
        rows[at] = vectors[at][half];
    }
    i16x8::transpose(rows)
}

macro_rules! on_each_half {
    ($($name:ident => $operation:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, left: Vector, right: Vector) -> Vector {
            [$operation(left[0], right[0]), $operation(left[1], right[1])]
        }
    )*};
}

impl<E: Extension> Simd for Halves<E> {
    type Vector = Vector;

    on_each_half! {
        add => i16x8::saturating_add,
        sub => i16x8::saturating_sub,
        add_wrapping => std::ops::Add::add,
        greater => i16x8::simd_gt,
        equal => i16x8::simd_eq,
        min => i16x8::min,
        max => i16x8::max,
        and => std::ops::BitAnd::bitand,
    }

    #[inline(always)]
    fn load(self, row: Row) -> Vector {
        cast(row)
    }

    #[inline(always)]
    fn store(self, vector: Vector) -> Row {
        cast(vector)
    }

    #[inline(always)]
    fn splat(self, value: i16) -> Vector {
        [i16x8::splat(value); 2]
    }

    #[inline(always)]
    fn select(self, mask: Vector, ones: Vector, zeros: Vector) -> Vector {
        [mask[0].select(ones[0], zeros[0]), mask[1].select(ones[1], zeros[1])]
    }

    #[inline(always)]
    fn first_only(self, value: u16) -> Vector {
        [i16x8::new([value as i16, 0, 0, 0, 0, 0, 0, 0]), i16x8::ZERO]
    }

    #[inline(always)]
    fn first_half(self, [low, _]: Vector) -> Vector {
        [low, i16x8::ZERO]
    }

    #[inline(always)]
    fn second_four(self, [low, _]: Vector) -> Vector {
        [self.permute(low, [-1, -1, -1, -1, 0, 1, 2, 3]), i16x8::ZERO]
    }

    #[inline(always)]
    fn scale(self, left: Vector, right: Vector) -> Vector {
        [self.0.scale(left[0], right[0]), self.0.scale(left[1], right[1])]
    }

    #[inline(always)]
    fn shift_left<const BITS: i32>(self, [low, high]: Vector) -> Vector {
        [low << BITS as u32, high << BITS as u32]
    }

    #[inline(always)]
    fn shift_right(self, [low, high]: Vector, bits: u8) -> Vector {
        [low >> u32::from(bits), high >> u32::from(bits)]
    }

    /// Only NEON has such a shift, so this multiplies by 2^(15 − bits).
    #[inline(always)]
    fn shift_right_each(self, values: Vector, bits: Vector) -> Vector {
        const POWERS: Lookup = Lookup::new({
            let (mut powers, mut bits) = ([0; WIDTH], 0);
            while bits < WIDTH {
                (powers[bits], bits) = ((1_u16 << (WIDTH - 1 - bits)) as i16, bits + 1);
            }
            powers
        });
        let [doubled, powers]: [[u16x8; 2]; 2] =
            cast([self.shift_left::<1>(values), self.look_up(&POWERS, bits)]);
        cast([doubled[0].mul_keep_high(powers[0]), doubled[1].mul_keep_high(powers[1])])
    }

    #[inline(always)]
    fn max_across(self, [low, high]: Vector) -> Vector {
        let greatest = low.max(high);
        let greatest = greatest.max(self.permute(greatest, [4, 5, 6, 7, 0, 1, 2, 3]));
        let greatest = greatest.max(self.permute(greatest, [2, 3, 0, 1, 6, 7, 4, 5]));
        [greatest.max(self.permute(greatest, [1, 0, 3, 2, 5, 4, 7, 6])); 2]
    }

    #[inline(always)]
    fn dot<const ROWS: usize>(self, left: [Vector; ROWS], right: [Vector; ROWS]) -> i32 {
        let mut sums = i32x4::ZERO;
        for (left, &right) in left.as_flattened().iter().zip(right.as_flattened()) {
            sums += left.dot(right);
        }
        sums.reduce_add()
    }

    #[inline(always)]
    fn look_up(self, Lookup([low, high]): &Lookup, indices: Vector) -> Vector {
        let indices = u8x16::narrow_i16x8(indices[0], indices[1]);
        let (low, high) = (self.0.shuffle(cast(*low), indices), self.0.shuffle(cast(*high), indices));
        cast([u8x16::unpack_low(low, high), u8x16::unpack_high(low, high)])
    }

    #[inline(always)]
    fn transpose(self, vectors: [Vector; WIDTH]) -> [Vector; WIDTH] {
        let left = [transposed_square(&vectors[..HALF], 0), transposed_square(&vectors[HALF..], 0)];
        let right = [transposed_square(&vectors[..HALF], 1), transposed_square(&vectors[HALF..], 1)];
        let mut transposed = [self.splat(0); WIDTH];
        for at in 0..HALF {
            transposed[at] = [left[0][at], left[1][at]];
            transposed[HALF + at] = [right[0][at], right[1][at]];
        }
        transposed
    }

    #[inline(always)]
    fn running_sum(self, [low, high]: Vector) -> Vector {
        let low = self.running_sum_of_half(low);
        [low, self.running_sum_of_half(high) + self.permute(low, [HALF as i8 - 1; HALF])]
    }

    #[inline(always)]
    fn first_above(self, vector: Vector, value: i16) -> usize {
        let [low, high] = self.greater(vector, self.splat(value));
        (low.to_bitmask() | high.to_bitmask() << HALF | 1 << WIDTH).trailing_zeros() as usize
    }

    #[inline(always)]
    fn prefetch<T>(self, place: *const T) {
        self.0.prefetch(place);
    }
}
