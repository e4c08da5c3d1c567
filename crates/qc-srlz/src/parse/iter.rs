//! The parse of a complete array as an iterator, for callers that want the blocks and not a code.

use std::fmt;
use std::iter::FusedIterator;

use super::block::Block;
use super::parser::{Parser, Sides, Threshold};
use crate::region::Region;
use crate::{Error, Shape};

/// The blocks of an array, in the order of the paper's Algorithm 6 and in time linear in its sites.
///
/// Blocks are compared by 61-bit fingerprints. The encoders verify each match before they use it.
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
    /// Parses `symbols`. The block side grows when the share of blocks of that side whose contents occur at
    /// least twice reaches `threshold`, the paper's φ.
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
        parser.add_all_symbols(symbols);
        Ok(Self { regions: Box::new(parser.shell.regions(shape)), parser })
    }
}

impl Iterator for Parse {
    type Item = Block;

    fn next(&mut self) -> Option<Block> {
        while !self.parser.has_covered(&self.parser.shape) {
            if let Some(region) = self.regions.next() {
                return Some(self.parser.parse_block(region));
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
