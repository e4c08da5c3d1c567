//! Replaces sparse values with their ranks, so that residuals waste no code space on values that never occur.

use hashbrown::HashMap;

use super::coder::Coder;
use super::numbers::{Field, Numbers};
use crate::Error;

const MAX_VALUES: usize = 1 << 16;

/// The values in use, ascending. It is empty if values are coded directly.
#[derive(Default)]
pub(super) struct Palette(Vec<u32>);

impl Palette {
    /// Builds a palette if `values` are sparse enough, and replaces them with their ranks.
    pub(super) fn apply(values: &mut [u32]) -> Self {
        let most = MAX_VALUES.min(2.max(values.len() / 8));
        let mut ranks: HashMap<u32, u32> = HashMap::new();
        for run in values.chunk_by(u32::eq) {
            if ranks.insert(run[0], 0).is_none() && ranks.len() > most {
                return Self::default();
            }
        }
        let mut used: Vec<u32> = ranks.keys().copied().collect();
        used.sort_unstable();
        if used.len() > 2 && 8 * used.len() as u64 > 7 * u64::from(used[used.len() - 1] - used[0]) {
            return Self::default();
        }
        ranks.extend(used.iter().copied().zip(0..));
        values.chunk_by_mut(|left, right| left == right).for_each(|run| run.fill(ranks[&run[0]]));
        Self(used)
    }

    /// Turns ranks back into values.
    pub(super) fn undo(&self, values: &mut [u32]) -> Result<(), Error> {
        for value in values.iter_mut().filter(|_| !self.0.is_empty()) {
            *value = *self
                .0
                .get(*value as usize)
                .ok_or(Error::Malformed("has a palette index that is not below the palette's length"))?;
        }
        Ok(())
    }

    /// Codes the palette. A decoder starts with an empty one, which this fills.
    pub(super) fn code(
        &mut self,
        coder: &mut impl Coder,
        numbers: &mut Numbers,
        sites: usize,
    ) -> Result<(), Error> {
        let len = numbers.code(coder, Field::Header, self.0.len() as u32) as usize;
        if len > MAX_VALUES.min(sites) {
            return Err(Error::Malformed("has a palette length above 65,536 or above the number of sites"));
        }
        self.0.resize(len, 0);
        let mut least: u32 = 0;
        for value in &mut self.0 {
            *value = least.wrapping_add(numbers.code(coder, Field::PaletteGap, value.wrapping_sub(least)));
            least = value.wrapping_add(1);
        }
        Ok(())
    }
}
