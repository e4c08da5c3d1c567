//! The portable backend. It defines each operation, in loops that a compiler can vectorise.

use std::array::from_fn;

use super::ops::{Lookup, Row, Simd, WIDTH};

type Vector = [i16; WIDTH];

#[derive(Clone, Copy)]
pub(super) struct Portable;

#[inline(always)]
fn each(left: Vector, right: Vector, operation: impl Fn(i16, i16) -> i16) -> Vector {
    from_fn(|at| operation(left[at], right[at]))
}

impl Simd for Portable {
    type Vector = Vector;

    #[inline(always)]
    fn load(self, row: Row) -> Vector {
        row.0
    }

    #[inline(always)]
    fn store(self, vector: Vector) -> Row {
        Row(vector)
    }

    #[inline(always)]
    fn splat(self, value: i16) -> Vector {
        [value; WIDTH]
    }

    #[inline(always)]
    fn first_only(self, value: u16) -> Vector {
        from_fn(|at| if at == 0 { value as i16 } else { 0 })
    }

    #[inline(always)]
    fn first_half(self, vector: Vector) -> Vector {
        from_fn(|at| if at < WIDTH / 2 { vector[at] } else { 0 })
    }

    #[inline(always)]
    fn second_four(self, vector: Vector) -> Vector {
        from_fn(|at| if (4..8).contains(&at) { vector[at - 4] } else { 0 })
    }

    #[inline(always)]
    fn add(self, left: Vector, right: Vector) -> Vector {
        each(left, right, i16::saturating_add)
    }

    #[inline(always)]
    fn sub(self, left: Vector, right: Vector) -> Vector {
        each(left, right, i16::saturating_sub)
    }

    #[inline(always)]
    fn add_wrapping(self, left: Vector, right: Vector) -> Vector {
        each(left, right, i16::wrapping_add)
    }

    #[inline(always)]
    fn greater(self, left: Vector, right: Vector) -> Vector {
        each(left, right, |left, right| -i16::from(left > right))
    }

    #[inline(always)]
    fn equal(self, left: Vector, right: Vector) -> Vector {
        each(left, right, |left, right| -i16::from(left == right))
    }

    #[inline(always)]
    fn select(self, mask: Vector, ones: Vector, zeros: Vector) -> Vector {
        from_fn(|at| ones[at] & mask[at] | zeros[at] & !mask[at])
    }

    #[inline(always)]
    fn min(self, left: Vector, right: Vector) -> Vector {
        each(left, right, i16::min)
    }

    #[inline(always)]
    fn max(self, left: Vector, right: Vector) -> Vector {
        each(left, right, i16::max)
    }

    #[inline(always)]
    fn and(self, left: Vector, right: Vector) -> Vector {
        each(left, right, |left, right| left & right)
    }

    #[inline(always)]
    fn scale(self, left: Vector, right: Vector) -> Vector {
        each(left, right, |left, right| ((i32::from(left) * i32::from(right) + (1 << 14)) >> 15) as i16)
    }

    #[inline(always)]
    fn shift_left<const BITS: i32>(self, vector: Vector) -> Vector {
        from_fn(|at| vector[at] << BITS)
    }

    #[inline(always)]
    fn shift_right(self, vector: Vector, bits: u8) -> Vector {
        from_fn(|at| vector[at] >> bits)
    }

    #[inline(always)]
    fn shift_right_each(self, values: Vector, bits: Vector) -> Vector {
        each(values, bits, |value, bits| value >> bits)
    }

    #[inline(always)]
    fn max_across(self, vector: Vector) -> Vector {
        [vector.into_iter().fold(i16::MIN, i16::max); WIDTH]
    }

    #[inline(always)]
    fn dot<const ROWS: usize>(self, left: [Vector; ROWS], right: [Vector; ROWS]) -> i32 {
        let pairs = left.as_flattened().iter().zip(right.as_flattened());
        pairs.fold(0, |sum: i32, (&left, &right)| sum.wrapping_add(i32::from(left) * i32::from(right)))
    }

    #[inline(always)]
    fn look_up(self, Lookup(bytes): &Lookup, indices: Vector) -> Vector {
        indices.map(|index| i16::from_le_bytes(bytes.map(|bytes| bytes[index as usize % WIDTH])))
    }

    #[inline(always)]
    fn transpose(self, vectors: [Vector; WIDTH]) -> [Vector; WIDTH] {
        from_fn(|row| from_fn(|column| vectors[column][row]))
    }

    #[inline(always)]
    fn running_sum(self, vector: Vector) -> Vector {
        let mut sum: i16 = 0;
        from_fn(|at| {
            sum = sum.wrapping_add(vector[at]);
            sum
        })
    }

    #[inline(always)]
    fn first_above(self, vector: Vector, value: i16) -> usize {
        (0..WIDTH).fold(WIDTH, |first, at| first.min(if vector[at] > value { at } else { WIDTH }))
    }

    #[inline(always)]
    fn prefetch<T>(self, _place: *const T) {}
}
