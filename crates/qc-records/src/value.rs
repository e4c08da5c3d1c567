//! The value of a cell in 64 bits: the number of its shape above a signed integer.

const INTEGER_BITS: u32 = 54;
const SHAPE_BITS: u32 = u64::BITS - INTEGER_BITS;

/// The count of shape numbers. The first three stand for no value, a string and a node.
pub(crate) const MAX_SHAPES: usize = 1 << SHAPE_BITS;

/// The shape of a string, whose integer is its number among those of the text stream.
pub(crate) const STRING: usize = 1;

/// The shape of a choice of node, whose integer is the node's number.
pub(crate) const NODE: usize = 2;

pub(crate) const FIRST_NUMBER_SHAPE: usize = 3;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable,
)]
#[repr(C, align(8))]
pub(crate) struct Value(pub(crate) u64);

impl Value {
    /// No value. Its shape is 0.
    pub(crate) const NONE: Self = Self(0);

    pub(crate) const MAX_INTEGER: u64 = (1 << (INTEGER_BITS - 1)) - 1;

    /// `integer` wraps to 54 bits.
    #[inline(always)]
    pub(crate) fn new(shape: usize, integer: i64) -> Self {
        Self((shape as u64) << INTEGER_BITS | (integer as u64) << SHAPE_BITS >> SHAPE_BITS)
    }

    #[inline(always)]
    pub(crate) fn shape(self) -> usize {
        (self.0 >> INTEGER_BITS) as usize
    }

    #[inline(always)]
    pub(crate) fn integer(self) -> i64 {
        (self.0 << SHAPE_BITS) as i64 >> SHAPE_BITS
    }

    #[inline(always)]
    pub(crate) fn is_number(self) -> bool {
        self.shape() >= FIRST_NUMBER_SHAPE
    }

    /// For a number, its difference from the value `before`. For any other value, 1 if it differs from
    /// `before` and otherwise 0.
    #[inline(always)]
    pub(crate) fn change_from(self, before: Self) -> Self {
        let difference = Self::new(self.shape(), self.0.wrapping_sub(before.0) as i64);
        std::hint::select_unpredictable(self.is_number(), difference, Self(u64::from(self != before)))
    }

    /// A coarse class of the value, for use as a context. For a number it keeps the shape, the sign, the bit
    /// length and the bit after the leading 1. For any other value it keeps only the shape.
    #[inline(always)]
    pub(crate) fn magnitude(self) -> u64 {
        let size = if self.is_number() { self.integer().unsigned_abs() } else { 0 };
        let dropped = (size | 2).ilog2() - 1;
        let class = 2 * u64::from(dropped) + (size >> dropped);
        Self::new(self.shape(), (2 * class + u64::from(self.integer() < 0)) as i64).0
    }
}

/// Divides `integer` by `step`. Most steps are 1, so the slow division is usually skipped.
#[inline(always)]
pub(crate) fn in_steps(integer: i64, step: i64) -> i64 {
    if step == 1 { integer } else { integer / step }
}

/// Maps 0, −1, 1, −2 and so on to 0, 1, 2, 3.
#[inline(always)]
pub(crate) fn zigzag(signed: i64) -> u64 {
    (signed << 1 ^ signed >> (i64::BITS - 1)) as u64
}

#[inline(always)]
pub(crate) fn unzigzag(folded: u64) -> i64 {
    (folded >> 1) as i64 ^ -((folded & 1) as i64)
}
