//! The practical coder: each site is predicted from its known neighbours, unless a pointer covers it.

mod coder;
mod copies;
mod counter;
mod discrete;
mod filter;
mod finder;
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
use self::palette::Palette;
pub use self::params::Params;
use self::planes::Planes;
use self::stream::Stream;
use self::sweep::{Kind, Sweep};
use crate::error::zeroed;
use crate::shape::AXES;
use crate::{Error, Shape};

/// A second pass is worth its time if pointers promise to save one part in this many.
const MIN_SAVING: u64 = 200;

/// A trial codes one band of sites in at most this many, and fewer if that would leave under [`TRIAL_SITES`].
const MAX_TRIAL_STRIDE: usize = 17;
const TRIAL_SITES: usize = 1 << 14;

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
        Self::from_bytes(&self.to_bytes())?;
        shape.check(values.len())?;
        if values.is_empty() {
            return Ok(Vec::new());
        }
        let (planes, mut ordered) = (Planes::new(shape), zeroed(values.len())?);
        planes.order().enumerate().for_each(|(at, index)| ordered[at] = values[index].into());
        let palette = Palette::apply(&mut ordered);
        let kind = self.choose_kind(&mut ordered, planes.shape)?;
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
        Self::from_bytes(&self.to_bytes())?;
        if shape.sites() == 0 {
            return Ok(Vec::new());
        }
        let (planes, kind) = (Planes::new(shape), Kind { greatest: 0, is_discrete: false });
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

    /// Tries both kinds on a sample.
    fn choose_kind(&self, values: &mut [u32], shape: Shape) -> Result<Kind, Error> {
        const BAND_ROWS: usize = 8;
        const BAND_SITES: std::ops::RangeInclusive<usize> = 1 << 12..=1 << 15;
        let greatest = values.iter().copied().fold(0, u32::max);
        let band_bits =
            (BAND_ROWS * shape.sides[AXES - 1]).clamp(*BAND_SITES.start(), *BAND_SITES.end()).ilog2();
        let stride = MAX_TRIAL_STRIDE.min((values.len() / TRIAL_SITES) | 1);
        let mut size = |is_discrete: bool| {
            let mut coder = Accountant::new(Vec::new());
            // A site that is copied from itself is passed over.
            let skipped = |index: usize| (!(index >> band_bits).is_multiple_of(stride)).then_some(index);
            Sweep::new(self, shape, Kind { greatest, is_discrete })?.run(&mut coder, values, skipped);
            Ok::<usize, Error>(coder.encoder.finish().len())
        };
        Ok(Kind { greatest, is_discrete: greatest <= 1 || size(true)? <= size(false)? })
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
