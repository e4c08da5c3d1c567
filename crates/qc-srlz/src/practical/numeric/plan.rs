//! The encoder's choices for an array: its fill value, and its sections with their lattices and predictors.

use std::ops::Range;

use super::grid::Grid;
use super::keys::{Keys, Number};
use super::lattice::Lattice;
use super::predictor::Geometry;
use super::section::{self, Section};
use super::{lattice_search, regression, sample};
use crate::Shape;
use crate::practical::planes::PLANE_AXIS;

/// Predictors are fitted afresh after about this many sites.
const SITES_PER_FIT: usize = 1 << 16;

/// Up to this many planes may be unlike each other, as the columns of a table are. Each is fitted on its own if it has
/// enough sites to repay that.
const MAX_UNLIKE_PLANES: usize = 16;
const MIN_SITES_PER_FIT: usize = 1 << 12;

const SAMPLE_SITES: usize = 1 << 12;

/// The commonest value marks missing data if it is the least or the greatest, and at one site in this many.
const EXTREME_FILL_SITES: usize = 512;
/// A commonest value that is not extreme must occur at one site in this many.
const COMMON_FILL_SITES: usize = 8;

/// The key that marks sites without a measurement, such as -9999, NaN or a background of zeros.
pub(super) fn fill(keys: &[i64]) -> Option<i64> {
    let sample = sample::sorted(keys, SAMPLE_SITES, |key| key);
    let run = sample.chunk_by(i64::eq).max_by_key(|run| run.len())?;
    let is_extreme = run[0] == sample[0] || run[0] == sample[sample.len() - 1];
    let sites_per_use = if is_extreme { EXTREME_FILL_SITES } else { COMMON_FILL_SITES };
    (run.len() > 1 && run.len() * sites_per_use >= sample.len()).then_some(run[0])
}

/// Whether an array's floats are positive and so far apart in size that their logarithms may be the smoother.
pub(super) fn spans_magnitudes(words: &[u64], number: Number) -> bool {
    /// The ratio of the ninth decile to the first.
    const MIN_RATIO: f64 = 1024.0;
    const DECILES: usize = 10;
    let keys = Keys::new(number);
    let mut sample = sample::sorted(words, SAMPLE_SITES, |word| keys.key(word));
    sample.dedup();
    let margin = sample.len() / DECILES;
    let [least, low, high] =
        [margin / DECILES, margin, sample.len() - 1 - margin].map(|at| keys.value(sample[at]));
    number != Number::Integer && least >= 0.0 && high > MIN_RATIO * low
}

pub(super) fn sections(grid: &Grid, keys: Keys, geometry: &Geometry) -> Vec<Section> {
    let mut sections = Vec::new();
    for sites in fitted_ranges(geometry.shape) {
        let first = sections.len();
        let lattices = lattices(grid, keys, sites.clone(), geometry.shape.strides[PLANE_AXIS]);
        let section =
            |&lattice| Section { sites: sites.len() / lattices.len(), lattice, ..Section::default() };
        sections.extend(lattices.iter().map(section));
        (sections[first].mean, sections[first].predictors) = regression::fit(grid, geometry, sites);
    }
    sections
}

/// The ranges that share predictors: equal parts of each plane, or groups of whole planes.
fn fitted_ranges(shape: Shape) -> Vec<Range<usize>> {
    let plane = shape.strides[PLANE_AXIS];
    let planes = shape.sites() / plane;
    let parts = |count: usize, parts: usize| {
        (0..parts).map(move |part| {
            let edge = |part: usize| (part as u64 * count as u64 / parts as u64) as usize;
            edge(part)..edge(part + 1)
        })
    };
    if plane >= SITES_PER_FIT || (planes <= MAX_UNLIKE_PLANES && plane >= MIN_SITES_PER_FIT) {
        let within = |start: usize| {
            parts(plane, (plane / SITES_PER_FIT).max(1)).map(move |part| start + part.start..start + part.end)
        };
        (0..shape.sites()).step_by(plane).flat_map(within).collect()
    } else {
        let groups = parts(planes, (shape.sites() / SITES_PER_FIT).max(1));
        groups.map(|group| group.start * plane..group.end * plane).collect()
    }
}

/// One lattice for all of `sites`, or one for each of its planes. Weather models and scanners often scale each plane
/// on its own.
fn lattices(grid: &Grid, keys: Keys, sites: Range<usize>, plane: usize) -> Vec<Option<Lattice>> {
    let search = |sites: Range<usize>| lattice_search::search(grid, keys, sites);
    let saving = |found: &Option<(Lattice, f64)>| found.map_or(0.0, |(_, saving)| saving);
    let mut best = vec![search(sites.clone())];
    let planes = sites.len() / plane;
    let search_plane =
        |number: usize| search(sites.start + number * plane..sites.start + (number + 1) * plane);
    // The middle plane shows whether the rest are worth searching.
    if planes > 1 && plane >= section::MIN_SITES && saving(&search_plane(planes / 2)) > saving(&best[0]) {
        let each: Vec<_> = (0..planes).map(search_plane).collect();
        if each.iter().map(saving).sum::<f64>() > saving(&best[0]) * planes as f64 {
            best = each;
        }
    }
    best.into_iter().map(|found| found.map(|(lattice, _)| lattice)).collect()
}
