//! A run of sites that share a lattice and predictors.

use super::fields::{BulkCoder, Field, Fields};
use super::lattice::Lattice;
use super::predictor::{Coefficients, MAX_PREDICTORS};
use crate::Error;

/// Every section but the last has at least this many sites, which bounds the time that their headers take.
pub(super) const MIN_SITES: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Section {
    pub(super) sites: usize,
    pub(super) lattice: Option<Lattice>,
    /// The value that the predictors may draw towards. The encoder uses the median of a sample.
    pub(super) mean: f64,
    /// If this is empty, the previous section's predictors and mean stay in use.
    pub(super) predictors: Vec<Coefficients>,
}

impl Section {
    /// Codes the header. A decoder starts with the default, which this fills.
    pub(super) fn code(
        &mut self,
        coder: &mut impl BulkCoder,
        fields: &mut Fields,
        sites_left: usize,
    ) -> Result<(), Error> {
        let sites = fields.code(coder, Field::Header, self.sites as u64);
        if !(MIN_SITES.min(sites_left) as u64..=sites_left as u64).contains(&sites) {
            return Err(Error::Malformed("has a section of under 256 sites, or of more than are left"));
        }
        self.sites = sites as usize;
        if coder.code_flag(self.lattice.is_some()) {
            self.lattice = Some(self.lattice.unwrap_or(Lattice::multiples(1.0)).code(coder)?);
        }
        let predictors = fields.code(coder, Field::Header, self.predictors.len() as u64);
        if predictors > MAX_PREDICTORS as u64 {
            return Err(Error::Malformed("has a section with more than 32 predictors"));
        }
        self.predictors.resize(predictors as usize, Coefficients::default());
        if predictors > 0 {
            self.mean = coder.code_float(self.mean);
        }
        self.predictors.iter_mut().try_for_each(|predictor| predictor.code(coder, fields))
    }
}
