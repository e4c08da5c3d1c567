//! Fits a section's predictors to a sample of its sites, by iteratively reweighted least squares.

use std::ops::Range;

use super::grid::Grid;
use super::predictor::{Coefficients, Geometry, MAX_PRECISION, MAX_SCALE_EXPONENT, Taps, neighbours};
use super::sample::spread;
use crate::practical::neighbours::{NORTH, WEST};

const fn taps(neighbours: &[usize]) -> Taps {
    match neighbours {
        [] => 0,
        [first, rest @ ..] => 1 << *first | taps(rest),
    }
}

// The numbers are those of `neighbours::STEPS`.
const CORNER: Taps = taps(&[0, 1, 2]);
const NEAREST: Taps = CORNER | taps(&[3]);
const NEAR: Taps = NEAREST | taps(&[4, 5, 6, 7, 8, 9, 10, 11]);
const FAR: Taps = NEAR | taps(&[12, 13, 14, 15, 16, 17, 18, 19]);
const ROW: Taps = taps(&[0, 4, 12, 16]);
const FIRST_COLUMN: Taps = taps(&[1, 3]);
const CORNER_BELOW: Taps = taps(&[20, 21, 22, 25]);
const BELOW: Taps = CORNER_BELOW | taps(&[23, 24, 26, 27, 28]);
const FAR_BELOW: Taps = taps(&[29, 30, 31]);
const EARLIER: Taps = taps(&[32, 33, 34]);

/// The sets of taps that are tried, best first.
const TAP_SETS: [Taps; 22] = [
    NEAR | BELOW | FAR_BELOW | EARLIER,
    NEAR | BELOW | FAR_BELOW,
    NEAR | BELOW,
    NEAREST | BELOW,
    CORNER | CORNER_BELOW,
    FAR,
    NEAR,
    CORNER | taps(&[4, 5, 7, 8, 11]),
    NEAREST,
    CORNER,
    ROW | taps(&[20, 21, 23]),
    FIRST_COLUMN | taps(&[20, 22, 23, 26]),
    taps(&[0, 20, 21]),
    ROW,
    FIRST_COLUMN | taps(&[5, 6, 10]),
    FIRST_COLUMN,
    taps(&[0, 4]),
    taps(&[1, 5]),
    taps(&[0]),
    taps(&[1]),
    taps(&[3]),
    taps(&[20]),
];

const SAMPLE_SITES: usize = 1 << 13;
const FITTED_SITES: usize = 1 << 11;

/// For each of its weights, a predictor needs this many sites in the sample to be fitted.
const MIN_SAMPLES_PER_TAP: usize = 4;
/// It needs this many in the section to repay sending the weight.
const MIN_SITES_PER_TAP: usize = 24;

const ITERATIONS: usize = 3;

/// Added to the diagonal, relatively, so that inputs that repeat each other do not make the equations singular.
const RIDGE: f64 = 1e-13;

/// Weights are precise enough that rounding one changes a prediction by about the usual error divided by
/// this.
const ROUNDING_MARGIN: f64 = 32.0;

/// The median of `sites`, and the predictors for them.
pub(super) fn fit(grid: &Grid, geometry: &Geometry, sites: Range<usize>) -> (f64, Vec<Coefficients>) {
    let stride = sites.len().div_ceil(SAMPLE_SITES);
    let mut sample: Vec<(usize, Taps)> = spread(sites, SAMPLE_SITES)
        .filter_map(|index| Some((index, usable_taps(grid, geometry, index)?)))
        .collect();
    let mean = median(sample.iter().map(|&(index, _)| grid.values[index]).collect());
    let mut predictors = Vec::new();
    for taps in TAP_SETS {
        let has_taps = |&(_, usable): &(usize, Taps)| usable & taps == taps;
        let users: Vec<usize> = sample.iter().copied().filter(has_taps).map(|(index, _)| index).collect();
        let users_per_tap = users.len() / taps.count_ones() as usize;
        if users_per_tap >= MIN_SAMPLES_PER_TAP && users_per_tap * stride >= MIN_SITES_PER_TAP {
            predictors.push(Equations::new(grid, geometry, taps, mean, &users).solve());
            sample.retain(|site| !has_taps(site));
        }
    }
    (mean, predictors)
}

/// The site's neighbours that have values. `None` if the site needs no prediction, because it has no value or
/// repeats a neighbour.
fn usable_taps(grid: &Grid, geometry: &Geometry, index: usize) -> Option<Taps> {
    let (value, within) = (grid.values[index], geometry.taps(geometry.shape.point(index)));
    let near = |neighbour: usize| grid.values[index - geometry.distances[neighbour]];
    let repeats = neighbours(within & taps(&[WEST, NORTH])).any(|neighbour| near(neighbour) == value);
    let present = neighbours(within).filter(|&neighbour| !near(neighbour).is_nan());
    (!value.is_nan() && !repeats).then(|| present.fold(0, |taps, neighbour| taps | 1 << neighbour))
}

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

fn exponent(value: f64) -> i64 {
    (value.abs().to_bits() as i64 - 1.0_f64.to_bits() as i64) >> (f64::MANTISSA_DIGITS - 1)
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// A row for each site: the predictor's inputs, and then the difference that it should give.
struct Equations {
    taps: Taps,
    unknowns: usize,
    /// In units of `unit`, so that no square overflows.
    rows: Vec<f64>,
    unit: f64,
}

impl Equations {
    fn new(grid: &Grid, geometry: &Geometry, taps: Taps, mean: f64, sites: &[usize]) -> Self {
        let distances: Vec<usize> = neighbours(taps).map(|neighbour| geometry.distances[neighbour]).collect();
        let (unknowns, mut rows) = (distances.len(), Vec::new());
        for index in spread(0..sites.len(), FITTED_SITES).map(|at| sites[at]) {
            let base = grid.values[index - distances[0]];
            rows.push(mean - base);
            rows.extend(
                distances[1..].iter().chain(&[0]).map(|distance| grid.values[index - distance] - base),
            );
        }
        let unit = median(rows.chunks(unknowns + 1).map(|row| row[unknowns].abs()).collect());
        let unit = unit.clamp(f64::MIN_POSITIVE, f64::MAX);
        rows.iter_mut().for_each(|entry| *entry /= unit);
        Self { taps, unknowns, rows, unit }
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.rows.chunks_exact(self.unknowns + 1)
    }

    fn errors(&self, weights: &[f64]) -> Vec<f64> {
        self.rows().map(|row| (row[self.unknowns] - dot(row, weights)).abs()).collect()
    }

    /// A site costs about the logarithm of its error, and weighting each row by the inverse square of its last
    /// error minimises the sum of those. Outliers then count for little.
    fn solve(&self) -> Coefficients {
        let mut weights = vec![0.0; self.unknowns];
        let mut errors: Vec<f64> = self
            .rows()
            .map(|row| row[1..].iter().map(|entry| entry.abs()).sum::<f64>() / self.unknowns as f64)
            .collect();
        let mut usual = median(errors.clone());
        for _ in 0..ITERATIONS {
            let floor = (2.0 * usual).max(f64::EPSILON);
            let importances = errors.iter().map(|error| 1.0 / (error * error + floor * floor));
            let Some(solution) = self.least_squares(importances) else { break };
            (errors, weights) = (self.errors(&solution), solution);
            usual = median(errors.clone());
        }
        let usual = usual.max(f64::EPSILON);
        let input = median(self.rows().map(|row| row[0].abs()).collect()).max(1.0);
        let precision = exponent(ROUNDING_MARGIN * input / usual).clamp(0, MAX_PRECISION.into()) as u32;
        Coefficients {
            taps: self.taps,
            scale_exponent: exponent(usual * self.unit).clamp(-MAX_SCALE_EXPONENT, MAX_SCALE_EXPONENT),
            precision,
            weights: weights
                .iter()
                .map(|weight| (weight * (1_u64 << precision) as f64).round() as i64)
                .collect(),
        }
    }

    fn least_squares(&self, importances: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
        let width = self.unknowns + 1;
        // The upper triangle of the normal equations, with their right side as the last column.
        let mut matrix = vec![0.0; self.unknowns * width];
        for (row, importance) in self.rows().zip(importances).filter(|(_, importance)| *importance > 0.0) {
            for (at, sums) in matrix.chunks_exact_mut(width).enumerate() {
                let factor = importance * row[at];
                sums[at..].iter_mut().zip(&row[at..]).for_each(|(sum, entry)| *sum += factor * entry);
            }
        }
        for at in 0..self.unknowns {
            matrix[at * width + at] = matrix[at * width + at] * (1.0 + RIDGE) + f64::MIN_POSITIVE;
        }
        for at in 0..self.unknowns {
            let (pivots, below) = matrix[at * width..].split_at_mut(width);
            for (other, sums) in (at + 1..).zip(below.chunks_exact_mut(width)) {
                let factor = pivots[other] / pivots[at];
                sums[other..]
                    .iter_mut()
                    .zip(&pivots[other..])
                    .for_each(|(sum, pivot)| *sum -= factor * pivot);
            }
        }
        let mut weights = vec![0.0; self.unknowns];
        for (at, row) in matrix.chunks_exact(width).enumerate().rev() {
            weights[at] = (row[self.unknowns] - dot(&row[at + 1..], &weights[at + 1..])) / row[at];
        }
        weights.iter().all(|weight| weight.is_finite()).then_some(weights)
    }
}
