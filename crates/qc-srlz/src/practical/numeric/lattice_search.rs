//! Looks for the lattice that a sample of values lies on. The smallest gaps between values suggest a step, the
//! larger ones refine it, and then the ways that a program might have computed the values are priced.

use std::ops::Range;

use super::corrections::{self, log2};
use super::grid::Grid;
use super::keys::{Keys, nearest_integer, power_of_two_below};
use super::lattice::Lattice;
use super::sample::spread;

/// Among n values, some are adjacent on a lattice of up to about n² points.
const SAMPLE_SITES: usize = 4096;
const PRICED_VALUES: usize = 192;

/// Fewer distinct values than this fit some lattice by chance.
const MIN_VALUES: usize = 16;

/// Up to one gap in this many may be too small because of a stray value.
const GAPS_PER_STRAY: usize = 16;

/// Values that were meant to be equal may differ by this many units in the last place.
const NOISE_UNITS: f64 = 6.0;

/// The smallest gap may be up to this many steps.
const MAX_STEPS_IN_GAP: u8 = 3;

/// A length refines the step only if it is within this share of a step of a whole number of them.
const TOLERANCE: f64 = 0.25;

/// What a lattice costs to describe, in bits.
const LATTICE_BITS: f64 = 160.0;

/// A saving of fewer bits a site than this is within the error of its estimate.
const MIN_SAVING: f64 = 0.1;

/// The best lattice for `sites`, and about how many bits a site it saves.
pub(super) fn search(grid: &Grid, keys: Keys, sites: Range<usize>) -> Option<(Lattice, f64)> {
    let mut values: Vec<f64> = spread(sites.clone(), SAMPLE_SITES)
        .map(|index| grid.values[index])
        .filter(|value| !value.is_nan())
        .collect();
    let present = values.len() as f64 / sites.len().min(SAMPLE_SITES) as f64;
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    if values.len() < MIN_VALUES {
        return None;
    }
    let sample = Sample::new(keys, values);
    let (rough, _) = sample.best(sample.rough_lattices())?;
    let (lattice, saving) = sample.best(sample.exact_lattices(rough))?;
    let saving = saving * present - LATTICE_BITS / sites.len() as f64;
    (saving > MIN_SAVING).then_some((lattice, saving))
}

struct Sample {
    keys: Keys,
    /// Distinct and ascending.
    values: Vec<f64>,
    median: f64,
    /// A value of nearly the greatest magnitude. The greatest may be an outlier.
    large: f64,
}

fn ascending(lengths: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut lengths: Vec<f64> = lengths.collect();
    lengths.sort_unstable_by(f64::total_cmp);
    lengths
}

/// The least-squares step of those `lengths`, which ascend, that are near a multiple of the step so far.
fn refine(mut step: f64, lengths: &[f64]) -> f64 {
    let (mut products, mut squares) = (0.0, 0.0);
    for length in lengths {
        let steps = nearest_integer(length / step) as f64;
        if steps >= 1.0 && (length / step - steps).abs() < TOLERANCE {
            (products, squares) = (products + length * steps, squares + steps * steps);
            step = products / squares;
        }
    }
    step
}

/// The lattices near `step` whose step is a power of two, or the reciprocal of a power of ten.
fn round_lattices(step: f64) -> [Lattice; 2] {
    const MAX_EXACT_POWER_OF_TEN: usize = 22;
    let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0));
    let divisor = powers.take(MAX_EXACT_POWER_OF_TEN + 1).find(|power| power * step > 0.5).unwrap_or(1.0);
    [Lattice::multiples(power_of_two_below(step * std::f64::consts::SQRT_2)), Lattice::quotients(divisor)]
}

impl Sample {
    fn new(keys: Keys, values: Vec<f64>) -> Self {
        /// One value in this many at each end may be an outlier.
        const OUTLIERS: usize = 32;
        let margin = values.len() / OUTLIERS;
        let large = values[margin].abs().max(values[values.len() - 1 - margin].abs());
        Self { keys, median: values[values.len() / 2], large, values }
    }

    fn nearest_to_zero(&self) -> f64 {
        self.values.iter().copied().min_by(|left, right| left.abs().total_cmp(&right.abs())).unwrap_or(0.0)
    }

    fn rough_lattices(&self) -> Vec<Lattice> {
        let gaps = ascending(self.values.windows(2).map(|pair| pair[1] - pair[0]));
        let distances = ascending(self.values.iter().map(|value| (value - self.median).abs()));
        let noise = NOISE_UNITS * self.keys.spacing(self.large);
        // A stray value makes a gap that is too small, so a gap slightly above the smallest ones is tried
        // too.
        let mut smallest = vec![gaps[0], gaps[gaps.len() / GAPS_PER_STRAY]];
        smallest.extend(gaps.iter().find(|&&gap| gap > noise));
        smallest.dedup();
        let mut lattices = Vec::new();
        for gap in smallest {
            let [binary, decimal] = round_lattices(gap);
            lattices.extend([Lattice { origin: self.nearest_to_zero(), ..binary }, decimal]);
            for steps in 1..=MAX_STEPS_IN_GAP {
                let step = refine(refine(gap / f64::from(steps), &gaps), &distances);
                lattices.push(Lattice { origin: self.median, ..Lattice::multiples(step) });
            }
        }
        lattices
    }

    /// The lattices near `rough` that may give the values exactly.
    fn exact_lattices(&self, rough: Lattice) -> Vec<Lattice> {
        let step = 1.0 / rough.steps(1.0);
        let from_zero = self.large / (self.large / step).round();
        let single = from_zero as f32;
        let steps = [from_zero, from_zero.next_up(), from_zero.next_down()];
        let singles = [single, single.next_up(), single.next_down()].map(f64::from);
        let mut lattices: Vec<Lattice> = steps.into_iter().chain(singles).map(Lattice::multiples).collect();
        let whole = [Lattice::quotients((1.0 / step).round()), Lattice::multiples(step.round())];
        // A least-squares step accumulates rounding errors, which a step from one long distance avoids.
        let span = self.values[self.values.len() - 1] - self.values[0];
        let across = span / (span / step).round();
        let across = [across, across.next_up(), across.next_down()].map(Lattice::multiples);
        lattices.extend(across.map(|lattice| Lattice { origin: self.nearest_to_zero(), ..lattice }));
        for origin in [0.0, self.nearest_to_zero(), self.values[0], self.median] {
            let spaced = round_lattices(step).into_iter().chain(whole).chain([rough]);
            lattices.extend(spaced.map(|lattice| Lattice { origin, ..lattice }));
        }
        lattices
    }

    /// The first of the lattices that save most.
    fn best(&self, lattices: Vec<Lattice>) -> Option<(Lattice, f64)> {
        let priced = lattices.into_iter().filter(|lattice| lattice.is_valid());
        let priced =
            priced.map(|lattice| (lattice, self.saving(lattice))).filter(|(_, saving)| saving.is_finite());
        priced.reduce(|best, other| if other.1 > best.1 { other } else { best })
    }

    /// The bits per value that coding in steps of `lattice` saves, minus the cost of correcting its points.
    fn saving(&self, lattice: Lattice) -> f64 {
        let priced = || spread(0..self.values.len(), PRICED_VALUES).map(|index| self.values[index]);
        let correction = |value: f64| {
            let point = lattice.point(nearest_integer(lattice.position(value)));
            self.keys.nearest(value).abs_diff(self.keys.nearest(point))
        };
        // A value nearer to zero than a step is no more precise than its neighbours on the lattice.
        let spacing = |value: f64| self.keys.spacing(value.abs().max(1.0 / lattice.steps(1.0)));
        let saved: f64 = priced().map(|value| -log2(lattice.steps(spacing(value)))).sum();
        saved / self.values.len().min(PRICED_VALUES) as f64 - corrections::cost(priced().map(correction))
    }
}
