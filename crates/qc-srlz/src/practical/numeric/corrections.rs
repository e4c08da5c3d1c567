//! Codes a key that is close to a known one. The program that wrote the array may have rounded differently from
//! this coder, but probably the same way each time, so the last correction of each point is remembered.

use qc_ac::Counter;
use qc_ac::memory::zeroed;

use super::fields::{BulkCoder, Field, Fields, bit_length};
use super::keys::halves;
use crate::Error;
use crate::practical::hashing::{hash, table_index};

const MAX_REMEMBERED: usize = 1 << 16;

pub(super) struct Corrections {
    /// The last point and its key, for each hash of a point.
    remembered: Vec<[i64; 2]>,
    is_as_before: Counter,
}

impl Corrections {
    pub(super) fn new(sites: usize) -> Result<Self, Error> {
        Ok(Self { remembered: zeroed(sites.min(MAX_REMEMBERED))?, is_as_before: Counter::default() })
    }

    /// Codes `key`, given the nearest `point`. Points are about 2^`spacing_bits` keys apart.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        coder: &mut impl BulkCoder,
        fields: &mut Fields,
        point: i64,
        spacing_bits: u32,
        key: i64,
    ) -> i64 {
        let slot = table_index(hash(halves(point)), self.remembered.len());
        let [last_point, last_key] = self.remembered[slot];
        if last_point == point && coder.code_under(&mut self.is_as_before, key == last_key) {
            return last_key;
        }
        let correction = fields.code_signed(coder, Field::Correction(spacing_bits), key.wrapping_sub(point));
        self.remembered[slot] = [point, point.wrapping_add(correction)];
        point.wrapping_add(correction)
    }
}

/// About the mean bits of corrections of these `magnitudes`.
pub(super) fn cost(magnitudes: impl Iterator<Item = u64>) -> f64 {
    let mut uses = [0.0; u64::BITS as usize + 1];
    magnitudes.for_each(|magnitude| uses[bit_length(magnitude) as usize] += 1.0);
    let count: f64 = uses.iter().sum();
    let used = (0..).zip(uses).filter(|&(_, uses)| uses > 0.0);
    used.map(|(length, uses): (u32, f64)| uses * (f64::from(length) + log2(count / uses))).sum::<f64>()
        / count
}

/// Within 0.09 of log₂ of `value`. The standard library's may differ between systems, and so would the archives.
pub(super) fn log2(value: f64) -> f64 {
    (value.to_bits() as f64 - 1.0_f64.to_bits() as f64) * f64::EPSILON
}
