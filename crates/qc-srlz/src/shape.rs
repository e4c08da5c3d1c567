//! An array's dimensions, and the conversion between coordinates and row-major indices.

use crate::Error;

pub(crate) const AXES: usize = 4;

/// Coordinates on four axes. Smaller shapes are padded in front with axes of length 1, which changes neither
/// their order nor their parse.
pub(crate) type Point = [usize; AXES];

/// The lengths of an array's axes, of which the last varies fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub(crate) sides: Point,
    pub(crate) strides: Point,
    pub(crate) axes: usize,
}

impl Shape {
    /// The most axes that an array has.
    pub const MAX_AXES: usize = AXES;

    /// A shape with these `sides`, which may be 0.
    ///
    /// # Errors
    /// If there are no axes or too many, or 2^32 sites or more.
    pub fn new(sides: &[usize]) -> Result<Self, Error> {
        let axes = sides.len();
        if !(1..=AXES).contains(&axes) {
            return Err(Error::Axes(axes));
        }
        let sites = sides.iter().fold(1, |sites: u64, &side| sites.saturating_mul(side as u64));
        u32::try_from(sites).map_err(|_| Error::TooLarge)?;
        let mut padded = [1; AXES];
        padded[AXES - axes..].copy_from_slice(sides);
        Ok(Self { axes, ..Self::padded(padded) })
    }

    pub(crate) fn padded(sides: Point) -> Self {
        Self { sides, strides: std::array::from_fn(|axis| product(&sides[axis + 1..])), axes: AXES }
    }

    /// The length of each axis.
    pub fn sides(&self) -> &[usize] {
        &self.sides[AXES - self.axes..]
    }

    /// The product of the sides.
    pub fn sites(&self) -> usize {
        product(&self.sides)
    }

    pub(crate) fn check(&self, found: usize) -> Result<(), Error> {
        if found == self.sites() { Ok(()) } else { Err(Error::Length { expected: self.sites(), found }) }
    }

    #[inline]
    pub(crate) fn index(&self, point: Point) -> usize {
        point.iter().zip(self.strides).map(|(at, stride)| at * stride).sum()
    }

    pub(crate) fn point(&self, index: usize) -> Point {
        std::array::from_fn(|axis| index / self.strides[axis] % self.sides[axis])
    }
}

/// Saturates, because if one side is 0 the product of the others is not limited.
fn product(sides: &[usize]) -> usize {
    sides.iter().fold(1, |product, &side| product.saturating_mul(side))
}
