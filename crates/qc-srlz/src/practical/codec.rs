//! The practical coder's entry points. Encoding takes one pass without pointers to measure each site's cost,
//! and a second only if pointers would save enough.

use qc_ac::RangeDecoder;
use qc_ac::memory::zeroed;

use super::coder::CostingEncoder;
use super::finder::MatchFinder;
use super::kind::Kind;
use super::palette::Palette;
use super::params::Params;
use super::planes::Planes;
use super::pointers::Pointer;
use super::stream::Stream;
use super::trial::choose_kind;
use crate::{Error, Shape};

/// The second pass runs only if pointers are estimated to save more than one part in this many.
const MIN_SAVING: u64 = 200;

impl Params {
    /// Codes an array of labels or quantities. Signed quantities must be mapped so that their order is kept.
    /// The code does not store the shape, and decodes the same with zero bytes appended.
    ///
    /// # Errors
    /// If the values do not fit the shape, a setting is out of range, or memory is short.
    pub fn encode<T: Copy + Into<u32>>(&self, values: &[T], shape: Shape) -> Result<Vec<u8>, Error> {
        self.encode_with_progress(values, shape, &|_| {})
    }

    /// Like [`encode`](Self::encode), but calls `progress` periodically with the number of sites done.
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
        let kind = choose_kind(&mut ordered, planes.shape, self)?;
        let mut stream = Stream { params: self, shape: planes.shape, palette, kind, values: ordered };
        let (without_pointers, costs) = pass(&mut stream, &[], zeroed(values.len())?, progress)?;
        if !self.pointers {
            return Ok(without_pointers);
        }
        let (pointers, saving) = MatchFinder::new(&stream.values, stream.shape, &costs)?.find()?;
        if saving * MIN_SAVING <= u64::from(u8::BITS) * without_pointers.len() as u64 {
            return Ok(without_pointers);
        }
        let (with_pointers, _) = pass(&mut stream, &pointers, Vec::new(), &|_| {})?;
        Ok(std::cmp::min_by_key(without_pointers, with_pointers, Vec::len))
    }

    /// Decodes an array. Most damage is not detected, so the caller needs its own checksum.
    ///
    /// # Errors
    /// If the code is malformed, a setting is out of range, or memory is short.
    pub fn decode(&self, code: &[u8], shape: Shape) -> Result<Vec<u32>, Error> {
        self.decode_with_progress(code, shape, &|_| {})
    }

    /// Like [`decode`](Self::decode), but calls `progress` periodically with the number of sites done.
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
        stream.code(&mut RangeDecoder::new(code), &[], progress)?;
        stream.palette.undo(&mut stream.values)?;
        let mut values = zeroed(shape.sites())?;
        planes.order().enumerate().for_each(|(at, index)| values[index] = stream.values[at]);
        Ok(values)
    }
}

/// Encodes the stream once. Returns the code and, unless `costs` is empty, the cost of each site.
fn pass(
    stream: &mut Stream<'_>,
    pointers: &[Pointer],
    costs: Vec<u8>,
    progress: &dyn Fn(usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let mut coder = CostingEncoder::new(costs);
    stream.code(&mut coder, pointers, progress)?;
    Ok((coder.encoder.finish(), coder.costs))
}
