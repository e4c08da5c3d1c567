//! The paper's main code: each block of the sequential parse as a match followed by literals.

use qc_ac::memory::zeroed;

use super::alphabet::{Alphabet, INVALID_SYMBOL};
use super::bits::{BitReader, Bits};
use crate::parse::{Parser, Sides, Threshold};
use crate::region::Region;
use crate::shape::Point;
use crate::{Error, Shape};

const INVALID_LEAD: &str = "has a match size above the block side";
const INVALID_SOURCE: &str = "has a source index that is not below the number of earlier blocks";

/// The paper's Algorithm 6. Each block of the [`Parse`](crate::Parse) is coded as the side of its matched
/// corner, a pointer to the source block, and its other symbols in lexicographic order.
///
/// Unlike the paper's code, it omits symbols that an earlier shell covered. With them, the code of a striped
/// image of side n would have about n³ bits.
///
/// ```
/// use qc_srlz::{SequentialCode, Shape};
///
/// let (code, shape) = (SequentialCode::new(3, 0.5)?, Shape::new(&[2, 3])?);
/// let bits = code.encode(&[0_u8, 1, 2, 2, 1, 0], shape)?;
/// assert_eq!(code.decode(bits.as_bytes(), shape)?, [0, 1, 2, 2, 1, 0]);
/// # Ok::<(), qc_srlz::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SequentialCode {
    pub(super) alphabet: Alphabet,
    threshold: Threshold,
}

impl SequentialCode {
    /// For symbols below `alphabet`, and the paper's φ.
    ///
    /// # Errors
    /// If the alphabet is not from 1 to 2^32, or the threshold is not above 0 and at most 1.
    pub fn new(alphabet: u64, threshold: f64) -> Result<Self, Error> {
        Ok(Self { alphabet: Alphabet::new(alphabet)?, threshold: Threshold::new(threshold)? })
    }

    /// Codes an array. The code does not store the shape.
    ///
    /// # Errors
    /// If the symbols do not fit the shape or the alphabet, or memory is short.
    pub fn encode<T: Copy + Into<u32>>(&self, symbols: &[T], shape: Shape) -> Result<Bits, Error> {
        shape.check(symbols.len())?;
        self.alphabet.check(symbols)?;
        let mut writer = self.writer(shape)?;
        writer.write_rest(shape, symbols);
        Ok(writer.code)
    }

    /// Decodes an array of this `shape`.
    ///
    /// # Errors
    /// If the code is malformed, or memory is short.
    pub fn decode(&self, code: &[u8], shape: Shape) -> Result<Vec<u32>, Error> {
        let (mut reader, mut symbols) = (BitReader::new(code), zeroed(shape.sites())?);
        let (mut parser, mut origins) = (Parser::new(shape, self.threshold, Sides::ALL)?, Vec::new());
        while !parser.has_covered(&shape) {
            for region in parser.shell.regions(shape) {
                let lead = region.leading(reader.take(parser.shell.side as u64 + 1, INVALID_LEAD)? as usize);
                let source = match lead.volume() {
                    0 => region.origin,
                    _ => origins[reader.take(origins.len() as u64, INVALID_SOURCE)? as usize],
                };
                if !(Region { origin: source, ..lead }).is_within(&shape) {
                    return Err(Error::Malformed("has a match whose source passes the edge of the array"));
                }
                for point in region.points_outside(parser.shell.known) {
                    symbols[shape.index(point)] = if lead.contains(point) {
                        symbols[counterpart(&shape, point, region.origin, source)]
                    } else {
                        reader.take(self.alphabet.0, INVALID_SYMBOL)? as u32
                    };
                }
                parser.add_symbols(region, &symbols);
                parser.parse_block(region);
                origins.push(region.origin);
            }
            parser.end_shell();
        }
        Ok(symbols)
    }

    pub(super) fn writer(&self, shape: Shape) -> Result<Writer, Error> {
        let parser = Parser::new(shape, self.threshold, Sides::ALL)?;
        Ok(Writer { parser, alphabet: self.alphabet, origins: Vec::new(), code: Bits::default() })
    }
}

/// The index of the site that has the same offset from `source` as `point` has from `origin`.
fn counterpart(shape: &Shape, point: Point, origin: Point, source: Point) -> usize {
    shape.index(point) - shape.index(origin) + shape.index(source)
}

pub(super) struct Writer {
    pub(super) parser: Parser,
    alphabet: Alphabet,
    origins: Vec<Point>,
    pub(super) code: Bits,
}

impl Writer {
    /// Codes all that is left within `bounds`.
    pub(super) fn write_rest<T: Copy + Into<u32>>(&mut self, bounds: Shape, symbols: &[T]) {
        while !self.parser.has_covered(&bounds) {
            self.write_shell(bounds, symbols);
        }
    }

    /// The symbols are laid out in the parser's shape, which may be larger than `bounds`.
    pub(super) fn write_shell<T: Copy + Into<u32>>(&mut self, bounds: Shape, symbols: &[T]) {
        let (shape, shell) = (self.parser.shape, self.parser.shell);
        let symbol = |index: usize| u64::from(symbols[index].into());
        for region in shell.regions(bounds) {
            self.parser.add_symbols(region, symbols);
            let block = self.parser.parse_block(region);
            let is_verified = |&source: &usize| {
                let (source, lead) = (self.origins[source], region.leading(block.lead));
                let agrees = |point: Point| {
                    symbol(shape.index(point)) == symbol(counterpart(&shape, point, region.origin, source))
                };
                Region { origin: source, ..lead }.is_within(&bounds)
                    && lead.points_outside(shell.known).all(agrees)
            };
            let source = block.source.filter(is_verified);
            let lead = source.map_or(0, |_| block.lead);
            self.code.put(lead as u64, shell.side as u64 + 1);
            source.into_iter().for_each(|source| self.code.put(source as u64, self.origins.len() as u64));
            for point in
                region.points_outside(shell.known).filter(|&point| !region.leading(lead).contains(point))
            {
                self.code.put(symbol(shape.index(point)), self.alphabet.0);
            }
            self.origins.push(region.origin);
        }
        self.parser.end_shell();
    }
}
