//! Records of a fixed width as planes: the first byte of each, then the second, and so on.
//!
//! A plane holds its bytes as they are, or their differences from a prediction from the preceding records.
//! That turns counters, times and samples into small numbers, without knowing where a field starts or ends.

mod predictor;
mod width;

use qc_ac::field::{FieldError, check};

use self::predictor::{MAX_WIDTH, Mode, Predictor};
pub(crate) use self::width::find as find_width;
use crate::Error;
use crate::entropy::{self, Counts};

/// The modes are chosen on this many records, from each of a few places.
const SAMPLE_RECORDS: usize = 512;
const SAMPLE_PIECES: usize = 4;

/// How some data is split into planes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Planes {
    /// Carries go from each byte to the next, so big-endian numbers are read from the end.
    is_reversed: bool,
    /// One for each plane.
    modes: Vec<Mode>,
}

impl Planes {
    /// Chooses the best way to split `data` into `width` planes, by the entropy of the planes on a sample.
    ///
    /// # Panics
    /// Unless `width` is from 1 to 32.
    pub fn fit(data: &[u8], width: usize) -> Self {
        assert!((1..=MAX_WIDTH).contains(&width), "a record has from 1 to {MAX_WIDTH} bytes");
        let (forward, forward_cost) = fit_modes(data.iter().copied(), width);
        let (backward, backward_cost) = fit_modes(data.iter().rev().copied(), width);
        let is_reversed = backward_cost < forward_cost;
        Self { is_reversed, modes: if is_reversed { backward } else { forward } }
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    ///
    /// # Errors
    /// If a field is missing or out of range.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (&direction, modes) =
            bytes.split_first().ok_or(FieldError::Unreadable("direction of the planes"))?;
        check("number of planes", modes.len() as u64, 1..=MAX_WIDTH)?;
        let mode = |&mode: &u8| check("plane's mode", mode.into(), 0..=Mode::EVERY.len() - 1);
        Ok(Self {
            is_reversed: check("direction of the planes", direction.into(), 0..=1)? == 1,
            modes: modes
                .iter()
                .map(|number| mode(number).map(|mode| Mode::EVERY[mode]))
                .collect::<Result<_, _>>()?,
        })
    }

    /// A byte for the direction, and one for each plane.
    pub fn to_bytes(&self) -> Vec<u8> {
        [self.is_reversed.into()].into_iter().chain(self.modes.iter().map(|&mode| mode as u8)).collect()
    }

    /// The planes of `data`. [`join`](Self::join) is the inverse.
    pub fn split(&self, data: &[u8]) -> Vec<Vec<u8>> {
        let width = self.modes.len();
        let mut planes: Vec<Vec<u8>> =
            (0..width).map(|_| Vec::with_capacity(data.len().div_ceil(width))).collect();
        let mut predictor = Predictor::new();
        let put = |(byte, plane): (&u8, usize)| {
            planes[plane].push(byte.wrapping_sub(predictor.predict(plane, self.modes[plane])));
            predictor.learn(plane, *byte);
        };
        if self.is_reversed {
            data.iter().rev().zip((0..width).cycle()).for_each(put);
        } else {
            data.iter().zip((0..width).cycle()).for_each(put);
        }
        planes
    }

    /// The `len` bytes that `planes` came from.
    ///
    /// # Errors
    /// If the number or the lengths of the planes are wrong, or memory is short.
    pub fn join(&self, planes: &[&[u8]], len: usize) -> Result<Vec<u8>, Error> {
        let width = self.modes.len();
        check("number of streams", planes.len() as u64, width..=width)?;
        for (number, plane) in planes.iter().enumerate() {
            let expected = len.saturating_sub(number).div_ceil(width);
            check("plane's length", plane.len() as u64, expected..=expected)?;
        }
        let (mut data, mut predictor) = (Vec::new(), Predictor::new());
        data.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
        for record in 0..len.div_ceil(width) {
            for (plane, residual) in planes.iter().map_while(|plane| plane.get(record)).enumerate() {
                let byte = residual.wrapping_add(predictor.predict(plane, self.modes[plane]));
                predictor.learn(plane, byte);
                data.push(byte);
            }
        }
        if self.is_reversed {
            data.reverse();
        }
        Ok(data)
    }
}

/// The cheapest mode of each plane, and what they cost together.
fn fit_modes(bytes: impl ExactSizeIterator<Item = u8> + Clone, width: usize) -> (Vec<Mode>, u64) {
    let mut counts: Vec<[Counts; Mode::EVERY.len()]> = vec![[[0; _]; _]; width];
    let step = (bytes.len() / width / SAMPLE_PIECES).max(SAMPLE_RECORDS) * width;
    for start in (0..bytes.len()).step_by(step) {
        let mut predictor = Predictor::new();
        for (byte, plane) in bytes.clone().skip(start).take(SAMPLE_RECORDS * width).zip((0..width).cycle()) {
            for (mode, counts) in Mode::EVERY.into_iter().zip(&mut counts[plane]) {
                counts[usize::from(byte.wrapping_sub(predictor.predict(plane, mode)))] += 1;
            }
            predictor.learn(plane, byte);
        }
    }
    let cheapest = |counts: &[Counts; Mode::EVERY.len()]| {
        let costs = counts.iter().map(entropy::bits).zip(Mode::EVERY);
        costs.fold((u64::MAX, Mode::Plain), |best, other| if other.0 < best.0 { other } else { best })
    };
    let (costs, modes): (Vec<u64>, _) = counts.iter().map(cheapest).unzip();
    (modes, costs.iter().sum())
}
