//! Linear predictors, whose weights the encoder fits and sends. A site uses the first one whose neighbours all
//! have values, so the edges of the array and of missing data need no special cases.

use super::fields::{BulkCoder, Field, Fields};
use crate::practical::neighbours::{NEIGHBOURS, REACH, STEPS};
use crate::shape::{AXES, Point};
use crate::{Error, Shape};

/// A set of neighbours, with a bit for each of [`STEPS`].
pub(super) type Taps = u64;

pub(super) const MAX_PREDICTORS: usize = 32;

/// The most fractional bits that weights have.
pub(super) const MAX_PRECISION: u32 = 48;

/// The exponent of a scale is within this of zero.
pub(super) const MAX_SCALE_EXPONENT: i64 = 1000;

pub(super) fn neighbours(taps: Taps) -> impl Iterator<Item = usize> {
    (0..NEIGHBOURS).filter(move |neighbour| taps >> neighbour & 1 == 1)
}

/// Where neighbours are in an array, and which of them a site has.
pub(super) struct Geometry {
    pub(super) shape: Shape,
    /// How many sites back each neighbour is, for sites that have it.
    pub(super) distances: [usize; NEIGHBOURS],
    /// For each axis, the neighbours that a site has, by its distance from the start of the axis and from the
    /// end.
    margins: [[[Taps; REACH + 1]; 2]; AXES],
}

impl Geometry {
    pub(super) fn new(shape: Shape) -> Self {
        let within = |axis: usize, direction: isize, margin: usize| {
            let fits =
                (0..NEIGHBOURS).filter(|&neighbour| direction * STEPS[neighbour][axis] <= margin as isize);
            fits.fold(0, |taps, neighbour| taps | 1 << neighbour)
        };
        let distance = |step: [isize; AXES]| {
            (0..AXES).map(|axis| -step[axis] * shape.strides[axis] as isize).sum::<isize>().max(0) as usize
        };
        let margins = std::array::from_fn(|axis| {
            [-1, 1].map(|direction| std::array::from_fn(|margin| within(axis, direction, margin)))
        });
        Self { shape, distances: STEPS.map(distance), margins }
    }

    /// The neighbours of `point` that are within the array.
    #[inline(always)]
    pub(super) fn taps(&self, point: Point) -> Taps {
        (0..AXES).fold(Taps::MAX, |taps, axis| {
            let [before, after] = &self.margins[axis];
            taps & before[point[axis].min(REACH)]
                & after[(self.shape.sides[axis] - 1 - point[axis]).min(REACH)]
        })
    }
}

/// A predictor as it is sent.
#[derive(Clone, Default)]
pub(super) struct Coefficients {
    /// There is at least one. The first is the *base*, and the inputs are differences from it.
    pub(super) taps: Taps,
    /// log₂ of its usual error.
    pub(super) scale_exponent: i64,
    /// The fractional bits of the weights.
    pub(super) precision: u32,
    /// For the section's mean, and then for each tap after the base.
    pub(super) weights: Vec<i64>,
}

impl Coefficients {
    pub(super) fn code(&mut self, coder: &mut impl BulkCoder, fields: &mut Fields) -> Result<(), Error> {
        self.taps = coder.code_bits(self.taps, NEIGHBOURS as u32);
        self.scale_exponent = fields.code_signed(coder, Field::Header, self.scale_exponent);
        let precision = fields.code(coder, Field::Header, self.precision.into());
        if self.taps == 0
            || precision > MAX_PRECISION.into()
            || self.scale_exponent.unsigned_abs() > MAX_SCALE_EXPONENT as u64
        {
            return Err(Error::Malformed(
                "has a predictor with no taps, over 48 fractional bits or a scale beyond 2^±1000",
            ));
        }
        self.precision = precision as u32;
        self.weights.resize(self.taps.count_ones() as usize, 0);
        self.weights
            .iter_mut()
            .for_each(|weight| *weight = fields.code_signed(coder, Field::Weight, *weight));
        Ok(())
    }
}

pub(super) struct Predictor {
    pub(super) taps: Taps,
    /// Errors are remembered in units of this, so that those of a poor predictor do not mislead a good one.
    pub(super) scale: f64,
    mean: f64,
    mean_weight: f64,
    base_distance: usize,
    /// The distance and the weight of each other tap.
    terms: Vec<(usize, f64)>,
}

impl Predictor {
    pub(super) fn new(coefficients: &Coefficients, mean: f64, geometry: &Geometry) -> Self {
        let &Coefficients { taps, scale_exponent, precision, ref weights } = coefficients;
        let weights = weights.iter().map(|&weight| weight as f64 / (1_u64 << precision) as f64);
        let mut terms: Vec<(usize, f64)> =
            neighbours(taps).map(|neighbour| geometry.distances[neighbour]).zip(weights).collect();
        let (base_distance, mean_weight) = terms.remove(0);
        let scale = f64::from_bits(
            1.0_f64.to_bits().wrapping_add_signed(scale_exponent << (f64::MANTISSA_DIGITS - 1)),
        );
        Self { taps, scale, mean, mean_weight, base_distance, terms }
    }

    /// The site at `index` has all the taps. The result is NaN if one of them has no value.
    #[inline(always)]
    pub(super) fn predict(&self, values: &[f64], index: usize) -> f64 {
        let base = values[index - self.base_distance];
        let term =
            |sum: f64, &(distance, weight): &(usize, f64)| sum + weight * (values[index - distance] - base);
        base + self.terms.iter().fold(self.mean_weight * (self.mean - base), term)
    }
}
