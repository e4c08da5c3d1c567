//! Whether an array's values are labels or quantities.

use std::ops::RangeInclusive;

use super::Params;
use super::coder::Accountant;
use super::sweep::Sweep;
use crate::shape::AXES;
use crate::{Error, Shape};

/// A trial codes one band of sites in at most this many, and fewer if that would leave under [`TRIAL_SITES`].
const MAX_TRIAL_STRIDE: usize = 31;
const TRIAL_SITES: usize = 1 << 13;

const BAND_ROWS: usize = 8;
const BAND_SITES: RangeInclusive<usize> = 1 << 11..=1 << 15;

#[derive(Clone, Copy, Default)]
pub(super) struct Kind {
    pub(super) greatest: u32,
    /// Whether values are first tried as labels.
    pub(super) is_discrete: bool,
}

impl Kind {
    /// Tries both kinds on a sample. `values` are left as they are.
    pub(super) fn of(values: &mut [u32], shape: Shape, params: &Params) -> Result<Self, Error> {
        let greatest = values.iter().copied().fold(0, u32::max);
        let band_bits =
            (BAND_ROWS * shape.sides[AXES - 1]).clamp(*BAND_SITES.start(), *BAND_SITES.end()).ilog2();
        let stride = MAX_TRIAL_STRIDE.min((values.len() / TRIAL_SITES) | 1) as u32;
        let mut size = |is_discrete: bool| {
            let mut coder = Accountant::new(Vec::new());
            // A site that is copied from itself is passed over.
            let skipped =
                |index: usize| (!((index >> band_bits) as u32).is_multiple_of(stride)).then_some(index);
            Sweep::new(params, shape, Self { greatest, is_discrete })?.run(&mut coder, values, skipped);
            Ok::<usize, Error>(coder.encoder.finish().len())
        };
        Ok(Self { greatest, is_discrete: greatest <= 1 || size(true)? <= size(false)? })
    }
}
