//! The practical coder: each site is predicted from its known neighbours, unless a pointer covers it.

mod coder;
mod copies;
mod counter;
mod discrete;
mod filter;
mod finder;
mod kind;
mod mixer;
mod neighbours;
mod numbers;
mod palette;
mod params;
mod planes;
mod smooth;
mod stream;
mod sweep;

use qc_ac::WideDecoder;

use self::coder::Accountant;
use self::copies::Pointer;
use self::finder::Finder;
use self::kind::Kind;
use self::palette::Palette;
pub use self::params::Params;
use self::planes::Planes;
use self::stream::Stream;
use crate::error::zeroed;
use crate::{Error, Shape};

/// A second pass is worth its time if pointers promise to save one part in this many.
const MIN_SAVING: u64 = 200;

impl Params {
    /// Codes an array whose values are labels, or quantities with their order kept. The code does not hold
    /// the shape, and zeros may be added to its end.
    ///
    /// # Errors
    /// If the values do not fit the shape, a setting is out of range, or memory is short.
    pub fn encode<T: Copy + Into<u32>>(&self, values: &[T], shape: Shape) -> Result<Vec<u8>, Error> {
        self.encode_with_progress(values, shape, &|_| {})
    }

    /// The same, telling `progress` now and then how many sites are done.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn encode_with_progress<T: Copy + Into<u32>>(
        &self,
        values: &[T],
        shape: Shape,
        progress: &dyn Fn(usize),
    ) -> Result<Vec<u8>, Error> {
        self.check()?;
        shape.check(values.len())?;
        if values.is_empty() {
            return Ok(Vec::new());
        }
        let (planes, mut ordered) = (Planes::new(shape), zeroed(values.len())?);
        planes.order().enumerate().for_each(|(at, index)| ordered[at] = values[index].into());
        let palette = Palette::apply(&mut ordered);
        let kind = Kind::of(&mut ordered, planes.shape, self)?;
        let mut stream = Stream { params: self, shape: planes.shape, palette, kind, values: ordered };
        let (plain, costs) = pass(&mut stream, &[], zeroed(values.len())?, progress)?;
        if !self.pointers {
            return Ok(plain);
        }
        let (pointers, saving) = Finder::new(&stream.values, stream.shape, &costs)?.find()?;
        if saving * MIN_SAVING <= u64::from(u8::BITS) * plain.len() as u64 {
            return Ok(plain);
        }
        let (pointed, _) = pass(&mut stream, &pointers, Vec::new(), &|_| {})?;
        Ok(std::cmp::min_by_key(plain, pointed, Vec::len))
    }

    /// The array that `code` stands for. Most damage goes unnoticed, so a caller needs its own checksum.
    ///
    /// # Errors
    /// If the code is malformed, a setting is out of range, or memory is short.
    pub fn decode(&self, code: &[u8], shape: Shape) -> Result<Vec<u32>, Error> {
        self.decode_with_progress(code, shape, &|_| {})
    }

    /// The same, telling `progress` now and then how many sites are done.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    pub fn decode_with_progress(
        &self,
        code: &[u8],
        shape: Shape,
        progress: &dyn Fn(usize),
    ) -> Result<Vec<u32>, Error> {
        self.check()?;
        if shape.sites() == 0 {
            return Ok(Vec::new());
        }
        let (planes, kind) = (Planes::new(shape), Kind::default());
        let mut stream = Stream {
            params: self,
            shape: planes.shape,
            palette: Palette::default(),
            kind,
            values: zeroed(shape.sites())?,
        };
        stream.code(&mut WideDecoder::new(code), &[], progress)?;
        stream.palette.undo(&mut stream.values)?;
        let mut values = zeroed(shape.sites())?;
        planes.order().enumerate().for_each(|(at, index)| values[index] = stream.values[at]);
        Ok(values)
    }
}

/// The code, and the cost of each site if there is room in `costs`.
fn pass(
    stream: &mut Stream<'_>,
    pointers: &[Pointer],
    costs: Vec<u8>,
    progress: &dyn Fn(usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let mut coder = Accountant::new(costs);
    stream.code(&mut coder, pointers, progress)?;
    Ok((coder.encoder.finish(), coder.costs))
}
