//! Chooses between the label model and the residual model by coding a sample of the array with each.

use std::ops::RangeInclusive;

use super::coder::CostingEncoder;
use super::kind::Kind;
use super::params::Params;
use super::scan::RasterScan;
use crate::shape::AXES;
use crate::{Error, Shape};

/// A trial codes one band of sites in every `stride`, which is at most this. The stride is smaller if the
/// sample would otherwise have fewer than [`TRIAL_SITES`] sites.
const MAX_TRIAL_STRIDE: usize = 31;
const TRIAL_SITES: usize = 1 << 13;

const BAND_ROWS: usize = 8;
const BAND_SITES: RangeInclusive<usize> = 1 << 11..=1 << 15;

/// Codes a sample with each kind and returns the smaller. `values` are not changed.
pub(super) fn choose_kind(values: &mut [u32], shape: Shape, params: &Params) -> Result<Kind, Error> {
    let max_value = values.iter().copied().fold(0, u32::max);
    let band_bits = (BAND_ROWS * shape.sides[AXES - 1]).clamp(*BAND_SITES.start(), *BAND_SITES.end()).ilog2();
    let stride = MAX_TRIAL_STRIDE.min((values.len() / TRIAL_SITES) | 1) as u32;
    let mut size = |has_labels: bool| {
        let mut coder = CostingEncoder::new(Vec::new());
        // Sites outside the sample are skipped by copying them from themselves.
        let skipped = |index: usize| (!((index >> band_bits) as u32).is_multiple_of(stride)).then_some(index);
        RasterScan::new(params, shape, Kind { max_value, has_labels })?.run(&mut coder, values, skipped);
        Ok::<usize, Error>(coder.encoder.finish().len())
    };
    Ok(Kind { max_value, has_labels: max_value <= 1 || size(true)? <= size(false)? })
}
