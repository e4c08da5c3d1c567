//! An incremental encoder, which shows the paper's sequential property: growing the array only appends to its
//! code.

use std::fmt;

use qc_ac::memory::zeroed;

use super::bits::Bits;
use super::sequential::{SequentialCode, Writer};
use crate::region::Region;
use crate::{Error, Shape};

/// Writes the [`SequentialCode`] of a cube whose side grows by one site at a time. Bits already written never
/// change.
///
/// ```
/// use qc_srlz::{GrowingEncoder, SequentialCode, Shape};
///
/// let code = SequentialCode::new(10, 0.5)?;
/// let mut encoder = GrowingEncoder::new(code, 2)?;
/// encoder.grow(&[1_u8])?;
/// encoder.grow(&[2_u8, 3, 4])?;
/// assert_eq!(encoder.finish(), code.encode(&[1_u8, 2, 3, 4], Shape::new(&[2, 2])?)?);
/// # Ok::<(), qc_srlz::Error>(())
/// ```
pub struct GrowingEncoder {
    code: SequentialCode,
    cube: Shape,
    /// The symbols, laid out in the parser's shape, which has spare capacity.
    symbols: Vec<u32>,
    writer: Writer,
}

impl GrowingEncoder {
    /// An encoder of the empty cube with this many `axes`.
    ///
    /// # Errors
    /// If there are no axes or too many.
    pub fn new(code: SequentialCode, axes: usize) -> Result<Self, Error> {
        let cube = Shape::new([0; Shape::MAX_AXES].get(..axes).ok_or(Error::Axes(axes))?)?;
        Ok(Self { code, cube, symbols: Vec::new(), writer: code.writer(cube)? })
    }

    /// Adds the sites, in lexicographic order, that make the cube's side one longer.
    ///
    /// # Errors
    /// If their number is wrong, one is outside the alphabet, or the cube is too large. The encoder is then
    /// unchanged.
    pub fn grow<T: Copy + Into<u32>>(&mut self, shell: &[T]) -> Result<(), Error> {
        let side = self.cube.sides()[0];
        let cube = self.cube_of(side + 1)?;
        let expected = cube.sites() - self.cube.sites();
        if shell.len() != expected {
            return Err(Error::Length { expected, found: shell.len() });
        }
        self.code.alphabet.check(shell)?;
        if side == self.writer.parser.shape.sides()[0] {
            self.make_room(self.cube_of(side + 1 + side / 4).unwrap_or(cube))?;
        }
        for (point, &symbol) in Region::whole(&cube).points_outside(side).zip(shell) {
            self.symbols[self.writer.parser.shape.index(point)] = symbol.into();
        }
        self.cube = cube;
        while self.writer.parser.shell.end() <= side + 1 {
            self.writer.write_shell(cube, &self.symbols);
        }
        Ok(())
    }

    /// The code of the complete shells of blocks so far.
    pub fn code(&self) -> &Bits {
        &self.writer.code
    }

    /// The code of the cube as it stands, with its last blocks clipped.
    pub fn finish(mut self) -> Bits {
        self.writer.write_rest(self.cube, &self.symbols);
        self.writer.code
    }

    fn cube_of(&self, side: usize) -> Result<Shape, Error> {
        Shape::new(&[side; Shape::MAX_AXES][..self.cube.axes])
    }

    fn make_room(&mut self, room: Shape) -> Result<(), Error> {
        let (mut symbols, cube) = (zeroed(room.sites())?, Region::whole(&self.cube));
        for (to, from) in cube.rows(&room).zip(cube.rows(&self.writer.parser.shape)) {
            symbols[to].copy_from_slice(&self.symbols[from]);
        }
        self.writer.parser.enlarge(room, &symbols)?;
        self.symbols = symbols;
        Ok(())
    }
}

impl fmt::Debug for GrowingEncoder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("GrowingEncoder").field("cube", &self.cube).finish_non_exhaustive()
    }
}
