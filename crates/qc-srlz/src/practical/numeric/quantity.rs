//! The model for a site that repeats no other site. The site is predicted, its distance from the prediction
//! is coded in steps, and then its place within the step.

use std::ops::Range;

use qc_ac::Counter;
use qc_ac::memory::zeroed;

use super::corrections::Corrections;
use super::distance::{CONTEXTS, DistanceModel, MAX_LENGTH};
use super::fields::{BulkCoder, Field, Fields, bit_length};
use super::grid::Grid;
use super::keys::{Keys, Number, floor, nearest_integer, power_of_two_below};
use super::lattice::Lattice;
use super::predictor::{Geometry, Predictor, Taps};
use super::section::Section;
use crate::Error;
use crate::practical::hashing::hash;
use crate::practical::inline::MapInline;
use crate::practical::neighbours::{BELOW, FAR_WEST, NORTH, NORTH_EAST, NORTH_WEST, WEST};
use crate::practical::params::Params;
use crate::shape::AXES;

/// Remembered errors are within this factor of their predictor's scale, so that sums of them fit an `f32`.
const ERROR_RANGE: f64 = (1_u64 << 60) as f64;

/// Without a lattice, a step is the type's spacing at this many expected errors beyond the prediction. Steps that
/// were finer than the site's own spacing would waste bits.
const SPACING_ERRORS: f64 = 16.0;

/// A float whose magnitude is this many times the prediction plus that margin is an outlier, and is cheaper
/// to code whole.
const OUTLIER_FACTOR: f64 = 256.0;

/// The fractional bits of a logarithm in a context, and of one in a running mean.
const LOG_BITS: u32 = 2;
const MEAN_BITS: u32 = 8;

/// The running mean of all errors follows the last 2^`RECENT_RATE` sites, and that of a column the last
/// 2^`COLUMN_RATE`.
const RECENT_RATE: u32 = 6;
const COLUMN_RATE: u32 = 3;
const MAX_COLUMNS: usize = 1 << 14;

/// The neighbours whose errors are averaged, beyond the nearest four: six in the plane, and five in the one before.
const FARTHER: Range<usize> = FAR_WEST..FAR_WEST + 6;
const AROUND_BELOW: Range<usize> = BELOW..BELOW + 5;

/// The sums of the weights that `expected_error` gives to errors in the plane, and to all of them.
const PLANE_WEIGHT: f32 = 16.0;
const TOTAL_WEIGHT: f32 = 24.0;

/// The logarithms of five errors over the expected one: west, north, below, the recent mean and the column's mean.
type ErrorRatios = [i32; 5];

/// A piecewise linear log₂ with [`LOG_BITS`] fractional bits.
#[inline(always)]
fn log(value: f32) -> i32 {
    (value.to_bits() as i32 - 1.0_f32.to_bits() as i32) >> (f32::MANTISSA_DIGITS - 1 - LOG_BITS)
}

/// Where a site is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) index: usize,
    pub(super) column: usize,
    pub(super) taps: Taps,
}

struct Prediction {
    value: f64,
    /// The number of the predictor, and its scale.
    predictor: usize,
    scale: f64,
}

pub(super) struct QuantityModel {
    keys: Keys,
    lattice: Option<Lattice>,
    predictors: Vec<Predictor>,
    distances: DistanceModel,
    is_outlier: Counter,
    /// Each site's error, over its predictor's scale. A site that was not predicted has the last error before it.
    errors: Vec<f32>,
    last_error: f32,
    last_value: f64,
    /// Running means of the errors' logarithms.
    recent: i32,
    columns: Vec<i32>,
    corrections: Corrections,
}

impl QuantityModel {
    pub(super) fn new(params: &Params, geometry: &Geometry, keys: Keys) -> Result<Self, Error> {
        let sites = geometry.shape.sites();
        Ok(Self {
            keys,
            lattice: None,
            predictors: Vec::new(),
            distances: DistanceModel::new(params, sites)?,
            is_outlier: Counter::default(),
            errors: zeroed(sites)?,
            last_error: 1.0,
            last_value: 0.0,
            recent: 0,
            columns: zeroed(geometry.shape.sides[AXES - 1].min(MAX_COLUMNS).next_power_of_two())?,
            corrections: Corrections::new(sites)?,
        })
    }

    pub(super) fn begin(&mut self, section: &Section, geometry: &Geometry) {
        self.lattice = section.lattice;
        if !section.predictors.is_empty() {
            let predictor = |coefficients| Predictor::new(coefficients, section.mean, geometry);
            self.predictors = section.predictors.iter().map(predictor).collect();
        }
    }

    /// Gives the site the last error. It is all that is done for a site that another model coded.
    #[inline(always)]
    pub(super) fn skip(&mut self, index: usize) {
        self.errors[index] = self.last_error;
    }

    #[inline(always)]
    pub(super) fn code(
        &mut self,
        coder: &mut impl BulkCoder,
        fields: &mut Fields,
        (grid, geometry): (&Grid, &Geometry),
        place: Place,
    ) -> i64 {
        let (key, prediction) = (grid.keys[place.index], self.predict(&grid.values, place));
        let (error, ratios) = self.expected_error(geometry, place);
        let expected = f64::from(error) * prediction.scale;
        let reach = prediction.value.abs() + SPACING_ERRORS * expected;
        let lattice = self.lattice.unwrap_or_else(|| Lattice::multiples(self.keys.spacing(reach)));
        let centre = lattice.position(prediction.value);
        let start = floor(centre);
        let offset = if coder.is_encoder() { self.offset(lattice, key, start, reach) } else { None };
        let key = if coder.code_under(&mut self.is_outlier, offset.is_none()) {
            fields.code_signed(coder, Field::Key, key)
        } else {
            let steps = log(lattice.steps(expected) as f32);
            let length = ((steps >> LOG_BITS) + 1).clamp(0, MAX_LENGTH as i32) as u32;
            let contexts = self.contexts(ratios, steps, centre - start as f64, &prediction, expected);
            let index = start.wrapping_add(self.distances.code(coder, contexts, length, offset.unwrap_or(0)));
            if self.lattice.is_some() {
                let [point, next] = [index, index.wrapping_add(1)]
                    .map_inline(|index| self.keys.nearest(lattice.point(index)));
                self.corrections.code(coder, fields, point, bit_length(next.abs_diff(point)), key)
            } else {
                self.code_remainder(coder, lattice, index, key)
            }
        };
        self.learn(place, &prediction, self.keys.value(key));
        key
    }

    #[inline(always)]
    fn predict(&self, values: &[f64], Place { index, taps, .. }: Place) -> Prediction {
        let usable = self.predictors.iter().enumerate().filter(|(_, predictor)| predictor.taps & !taps == 0);
        let mut predictions = usable.map(|(number, predictor)| Prediction {
            value: predictor.predict(values, index),
            predictor: number,
            scale: predictor.scale,
        });
        predictions.find(|prediction| prediction.value.is_finite()).unwrap_or_else(|| Prediction {
            value: self.last_value,
            predictor: self.predictors.len(),
            scale: self.predictors.last().map_or(1.0, |predictor| predictor.scale),
        })
    }

    /// A weighted mean of the neighbours' errors, and how other errors compare with it.
    #[inline(always)]
    fn expected_error(&self, geometry: &Geometry, place: Place) -> (f32, ErrorRatios) {
        let error = |neighbour: usize| {
            let is_within = place.taps >> neighbour & 1 == 1;
            if is_within { self.errors[place.index - geometry.distances[neighbour]] } else { self.last_error }
        };
        let sum = |neighbours: Range<usize>| neighbours.fold(0.0, |sum, neighbour| sum + error(neighbour));
        let (closest, close) = (error(WEST) + error(NORTH), error(NORTH_WEST) + error(NORTH_EAST));
        let (farther, below) = (sum(FARTHER), sum(AROUND_BELOW));
        let has_below = place.taps >> BELOW & 1 == 1;
        let in_plane = 3.0 * closest + 2.0 * close + farther;
        let expected = if has_below {
            (in_plane + below + 3.0 * error(BELOW)) / TOTAL_WEIGHT
        } else {
            in_plane / PLANE_WEIGHT
        };
        let column = self.columns[place.column & (self.columns.len() - 1)];
        let others = [
            log(error(WEST)),
            log(error(NORTH)),
            if has_below { log(error(BELOW)) } else { log(farther) },
            self.recent >> MEAN_BITS,
            column >> MEAN_BITS,
        ];
        (expected, others.map_inline(|other| other - log(expected)))
    }

    #[inline(always)]
    fn contexts(
        &self,
        ratios: ErrorRatios,
        steps: i32,
        fraction: f64,
        prediction: &Prediction,
        expected: f64,
    ) -> [u32; CONTEXTS] {
        /// Beyond this logarithm of the expected error in steps, the size of a step no longer matters.
        const FINE_STEPS: i32 = 3 << LOG_BITS;
        const MAX_RATIO: i32 = 6 << LOG_BITS;
        /// Within this many expected errors of zero, a prediction's distance from zero is a context.
        const MAX_UNITS: i64 = 64;
        /// Where steps are coarse, the prediction's place within its step is told to one part in this many.
        const STEP_PARTS: f64 = 4.0;
        let [west, north, below, recent, column] =
            ratios.map_inline(|ratio| ratio.clamp(-MAX_RATIO, MAX_RATIO));
        let level =
            if steps < FINE_STEPS { steps.max(-FINE_STEPS) } else { FINE_STEPS + steps % (1 << LOG_BITS) }
                as u32;
        let fraction = if steps < FINE_STEPS { (STEP_PARTS * fraction) as u32 } else { 0 };
        let unit = power_of_two_below(expected.clamp(f64::MIN_POSITIVE, f64::MAX));
        [
            hash([0, level, fraction, prediction.predictor as u32]),
            hash([1, level, (west >> LOG_BITS) as u32, (north >> LOG_BITS) as u32]),
            hash([2, level, recent as u32]),
            hash([3, level, (column >> 1) as u32, (below >> LOG_BITS) as u32]),
            hash([
                4,
                (unit.to_bits() >> u32::BITS) as u32,
                floor(prediction.value / unit).clamp(-MAX_UNITS, MAX_UNITS) as u32,
            ]),
        ]
    }

    /// How many steps `key` is above `start`, unless it is an outlier.
    #[inline(always)]
    fn offset(&self, lattice: Lattice, key: i64, start: i64, reach: f64) -> Option<i64> {
        let value = self.keys.value(key);
        let index = if self.lattice.is_some() {
            value.is_finite().then(|| nearest_integer(lattice.position(value)))?
        } else {
            let is_near = self.keys.number == Number::Integer || value.abs() <= OUTLIER_FACTOR * reach;
            let index = is_near.then(|| floor(lattice.position(value)))?;
            // Rounding, and the two zeros, can put a key in the step below.
            [index, index.wrapping_sub(1)].into_iter().find(|&index| {
                let (first, bits) = self.step_keys(lattice, index);
                bit_length(key.wrapping_sub(first) as u64) <= bits
            })?
        };
        index.checked_sub(start).filter(|offset| bit_length(offset.unsigned_abs()) <= MAX_LENGTH)
    }

    /// The first key in a step, and the bits that tell its keys apart.
    #[inline(always)]
    fn step_keys(&self, lattice: Lattice, index: i64) -> (i64, u32) {
        let [first, end] =
            [index, index.wrapping_add(1)].map_inline(|index| self.keys.ceiling(lattice.point(index)));
        (first, bit_length(end.abs_diff(first).saturating_sub(1)))
    }

    #[inline(always)]
    fn code_remainder(&self, coder: &mut impl BulkCoder, lattice: Lattice, index: i64, key: i64) -> i64 {
        let (first, bits) = self.step_keys(lattice, index);
        first.wrapping_add(coder.code_bits(key.wrapping_sub(first) as u64, bits) as i64)
    }

    #[inline(always)]
    fn learn(&mut self, place: Place, prediction: &Prediction, value: f64) {
        if value.is_finite() {
            let error =
                ((value - prediction.value).abs() / prediction.scale).clamp(1.0 / ERROR_RANGE, ERROR_RANGE);
            (self.last_value, self.last_error) = (value, error as f32);
            let (sample, column) =
                (log(self.last_error) << MEAN_BITS, place.column & (self.columns.len() - 1));
            self.recent += (sample - self.recent) >> RECENT_RATE;
            self.columns[column] += (sample - self.columns[column]) >> COLUMN_RATE;
        }
        self.skip(place.index);
    }
}
