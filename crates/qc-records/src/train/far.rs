//! Looking back through a whole column, for keys that recur too seldom to be seen twice within a sample.

use qc_ac::memory::{recycle, with_capacity};

use crate::hash::GOLDEN;
use crate::records::ByColumn;

/// Stands for no cell.
pub(super) const NONE: u32 = u32::MAX;

const MAX_TABLE_BITS: u32 = 16;

/// A search gives up after this many cells that have the same hash but another value.
const MAX_COLLISIONS: usize = 3;

pub(super) struct Far<'text> {
    pub(super) by_column: &'text ByColumn,
    /// For each cell of a column, the latest earlier cell whose value has the same hash. A column's chain is
    /// built when it is first needed.
    chains: Vec<Vec<u32>>,
    table: Vec<u32>,
}

impl<'text> Far<'text> {
    pub(super) fn new(by_column: &'text ByColumn) -> Self {
        Self { by_column, chains: vec![Vec::new(); by_column.bounds.len()], table: Vec::new() }
    }

    /// For each of these `places` in a column, finds the latest `DEPTH` earlier places at which `parent` had
    /// the same value. The parent keeps in step with the column, at this `offset`.
    pub(super) fn earlier<const DEPTH: usize>(
        &mut self,
        (parent, offset): (usize, isize),
        places: &[u32],
    ) -> Vec<[u32; DEPTH]> {
        let keys = self.by_column.get(parent);
        let chain = self.chain(parent);
        let search = |&place: &u32| {
            let (start, mut found) = ((place as usize).wrapping_add_signed(offset), [NONE; DEPTH]);
            let same_hash = std::iter::successors(chain.get(start), |&&at| chain.get(at as usize))
                .take(DEPTH + MAX_COLLISIONS);
            let same = same_hash.filter(|&&at| at != NONE && keys[at as usize] == keys[start]);
            found
                .iter_mut()
                .zip(same)
                .for_each(|(found, &at)| *found = u32::try_from(at as isize - offset).unwrap_or(NONE));
            found
        };
        places.iter().map(search).collect()
    }

    fn chain(&mut self, column: usize) -> &[u32] {
        let values = self.by_column.get(column);
        if self.chains[column].len() < values.len() {
            let bits = (values.len().ilog2() + 1).min(MAX_TABLE_BITS);
            self.table.clear();
            self.table.resize(1 << bits, NONE);
            let (table, mut chain) = (&mut self.table[..], with_capacity(values.len()));
            chain.extend(values.iter().enumerate().map(|(at, value)| {
                std::mem::replace(
                    &mut table[(value.0.wrapping_mul(GOLDEN) >> (u64::BITS - bits)) as usize],
                    at as u32,
                )
            }));
            self.chains[column] = chain;
        }
        &self.chains[column]
    }
}

impl Drop for Far<'_> {
    fn drop(&mut self) {
        self.chains.drain(..).for_each(recycle);
    }
}
