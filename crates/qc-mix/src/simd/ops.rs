//! The vector operations that a backend provides. The models are written once against them.

use bytemuck::{Pod, Zeroable};

pub(crate) const WIDTH: usize = 16;

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(32))]
pub(crate) struct Row(pub(crate) [i16; WIDTH]);

/// A table of sixteen values, split into low and high bytes for byte shuffles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookup(pub(super) [[u8; WIDTH]; 2]);

impl Lookup {
    pub(crate) const fn new(values: [i16; WIDTH]) -> Self {
        let (mut bytes, mut at) = ([[0; WIDTH]; 2], 0);
        while at < WIDTH {
            [bytes[0][at], bytes[1][at]] = values[at].to_le_bytes();
            at += 1;
        }
        Self(bytes)
    }
}

pub(crate) trait Simd: Copy {
    type Vector: Copy;

    fn load(self, row: Row) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Row;
    fn splat(self, value: i16) -> Self::Vector;
    /// `value` in the first element and 0 in the others.
    fn first_only(self, value: u16) -> Self::Vector;
    /// Clears elements 8 to 15.
    fn first_half(self, vector: Self::Vector) -> Self::Vector;
    /// Moves elements 0 to 3 to positions 4 to 7, and clears the others.
    fn second_four(self, vector: Self::Vector) -> Self::Vector;
    /// Saturating addition.
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// Saturating subtraction.
    fn sub(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn add_wrapping(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// All ones where `left` is greater, and 0 elsewhere.
    fn greater(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// All ones where they are equal, and 0 elsewhere.
    fn equal(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// `ones` where `mask` is all ones, and `zeros` where it is 0.
    fn select(self, mask: Self::Vector, ones: Self::Vector, zeros: Self::Vector) -> Self::Vector;
    fn min(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn max(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn and(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// `(left × right + 2^14) >> 15`, wrapping.
    fn scale(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn shift_left<const BITS: i32>(self, vector: Self::Vector) -> Self::Vector;
    /// An arithmetic shift.
    fn shift_right(self, vector: Self::Vector, bits: u8) -> Self::Vector;
    /// Each of `values`, which are not negative, shifted right by its own 0 to 15 `bits`.
    fn shift_right_each(self, values: Self::Vector, bits: Self::Vector) -> Self::Vector;
    /// The greatest element, in every element.
    fn max_across(self, vector: Self::Vector) -> Self::Vector;
    /// The sum of the products of all elements, wrapping.
    fn dot<const ROWS: usize>(self, left: [Self::Vector; ROWS], right: [Self::Vector; ROWS]) -> i32;
    /// The value at each of `indices`, which are from 0 to 15.
    fn look_up(self, table: &Lookup, indices: Self::Vector) -> Self::Vector;
    /// Element j of vector i becomes element i of vector j.
    fn transpose(self, vectors: [Self::Vector; WIDTH]) -> [Self::Vector; WIDTH];
    /// The inclusive prefix sums, wrapping.
    fn running_sum(self, vector: Self::Vector) -> Self::Vector;
    /// The index of the first element above `value`, or [`WIDTH`].
    fn first_above(self, vector: Self::Vector, value: i16) -> usize;
    /// Hints that `place` will be read soon. The address need not be valid.
    fn prefetch<T>(self, place: *const T);
}

/// Work to be compiled once for each backend. `run` and all it calls must be `#[inline(always)]`,
/// or they are compiled without the backend's instructions.
pub(crate) trait Job {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
