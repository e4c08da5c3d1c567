//! The sequential parse: ever larger cubes, in blocks whose side grows when their words recur.

mod fingerprints;
mod parser;

use std::fmt;
use std::iter::FusedIterator;

pub(crate) use self::parser::{Parser, Sides, Threshold};
use crate::region::Region;
use crate::shape::AXES;
use crate::{Error, Shape};

/// A block of the parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// Its side, before it is clipped to the array.
    pub side: usize,
    /// The side of its largest leading cube that also leads an earlier block, both clipped alike.
    pub lead: usize,
    /// The number of the first such block, unless `lead` is 0.
    pub source: Option<usize>,
    pub(crate) region: Region,
    axes: usize,
}

impl Block {
    /// The coordinates of its first site.
    pub fn origin(&self) -> &[usize] {
        &self.region.origin[AXES - self.axes..]
    }

    /// Its length on each axis.
    pub fn extent(&self) -> &[usize] {
        &self.region.extent[AXES - self.axes..]
    }
}

/// The blocks of an array, in the order of the paper's Algorithm 6 and in time linear in its sites.
///
/// Words are compared by 61-bit fingerprints. The codes check a pointer before they rely on it.
///
/// ```
/// use qc_srlz::{Parse, Shape};
///
/// let sides: Vec<usize> = Parse::new(&[0_u8; 16], Shape::new(&[4, 4])?, 0.5)?.map(|block| block.side).collect();
/// assert_eq!(sides, [1, 1, 1, 1, 2, 2, 2]);
/// # Ok::<(), qc_srlz::Error>(())
/// ```
pub struct Parse {
    parser: Parser,
    regions: Box<dyn Iterator<Item = Region> + Send + Sync>,
}

impl Parse {
    /// The block side grows once `threshold`, the paper's φ, is reached by the share of blocks of that
    /// side whose word occurs twice or more.
    ///
    /// # Errors
    /// If the symbols do not fit the shape, the threshold is not above 0 and at most 1, or memory is short.
    pub fn new<T: Copy + Into<u32>>(symbols: &[T], shape: Shape, threshold: f64) -> Result<Self, Error> {
        Self::with_sides(symbols, shape, Threshold::new(threshold)?, Sides::ALL)
    }

    pub(crate) fn with_sides<T: Copy + Into<u32>>(
        symbols: &[T],
        shape: Shape,
        threshold: Threshold,
        sides: Sides,
    ) -> Result<Self, Error> {
        shape.check(symbols.len())?;
        let mut parser = Parser::new(shape, threshold, sides)?;
        parser.reveal_all(symbols);
        Ok(Self { regions: Box::new(parser.shell.regions(shape)), parser })
    }
}

impl Iterator for Parse {
    type Item = Block;

    fn next(&mut self) -> Option<Block> {
        while !self.parser.has_covered(&self.parser.shape) {
            if let Some(region) = self.regions.next() {
                return Some(self.parser.take(region));
            }
            self.parser.end_shell();
            self.regions = Box::new(self.parser.shell.regions(self.parser.shape));
        }
        None
    }
}

impl FusedIterator for Parse {}

impl fmt::Debug for Parse {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Parse").field("shape", &self.parser.shape).finish_non_exhaustive()
    }
}
