//! Quantises counts to half powers of two, which makes tables cheap to send, and turns the quantised counts
//! into frequencies.

use super::constants::{MAX_VALUES, PRECISION, SLOTS};
use crate::log2;

/// A quantised count: 0 for a value that never occurs, otherwise about 2·log₂ of its count.
pub(super) type LogCount = u8;

pub(super) const MAX_LOG_COUNT: LogCount = 63;

/// The fractional bits of a cost.
pub(super) const COST_BITS: u32 = 8;

pub(super) fn quantise(count: u32) -> LogCount {
    match count {
        0..=2 => count as LogCount,
        _ => (((log2::<2>(count.into()) + 1) / 2) as LogCount).min(MAX_LOG_COUNT),
    }
}

/// The count that `log_count` represents, times 128.
fn weight(log_count: LogCount) -> u64 {
    const ROOTS_OF_TWO: [u64; 2] = [128, 181];
    match log_count {
        0 | 1 => ROOTS_OF_TWO[0] * u64::from(log_count),
        _ => ROOTS_OF_TWO[usize::from(log_count % 2)] << (log_count / 2),
    }
}

/// A value that occurs, with its quantised count, and its frequency once [`scale`] has run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) value: u16,
    pub(super) log_count: LogCount,
    pub(super) frequency: u16,
}

impl Entry {
    pub(super) fn new(value: u16, log_count: LogCount) -> Self {
        Self { value, log_count, frequency: 0 }
    }

    /// The code length of the value, in fixed-point bits.
    pub(super) fn cost(self) -> u64 {
        static COSTS: [u16; SLOTS + 1] = {
            let (mut costs, mut frequency) = ([0; SLOTS + 1], 1);
            while frequency <= SLOTS {
                costs[frequency] =
                    (PRECISION << COST_BITS) as u16 - log2::<COST_BITS>(frequency as u64) as u16;
                frequency += 1;
            }
            costs
        };
        COSTS[usize::from(self.frequency)].into()
    }
}

/// Sets the frequencies of `table`, whose entries are in the order of their values. Each frequency is at
/// least 1, and they sum to 2^[`PRECISION`]. In an empty table, value 0 gets the whole total.
pub(super) fn scale(table: &mut Vec<Entry>) {
    const PLACE_BITS: u32 = MAX_VALUES.ilog2();
    if table.is_empty() {
        return table.push(Entry { value: 0, log_count: 0, frequency: SLOTS as u16 });
    }
    let (mut total, mut remaining) =
        (table.iter().map(|entry| weight(entry.log_count)).sum::<u64>(), SLOTS as u64);
    let mut rarest_first = [0_u16; MAX_VALUES as usize];
    for ((key, entry), place) in rarest_first.iter_mut().zip(&*table).zip(0..) {
        *key = u16::from(entry.log_count) << PLACE_BITS | place;
    }
    let rarest_first = &mut rarest_first[..table.len()];
    rarest_first.sort_unstable();
    // Rare values go first, so that the cost of rounding them up to 1 is spread over the frequent ones.
    for key in rarest_first {
        let entry = &mut table[usize::from(*key % MAX_VALUES)];
        let weight = weight(entry.log_count);
        let frequency = ((weight * remaining + total / 2) / total).max(1);
        entry.frequency = frequency as u16;
        (total, remaining) = (total - weight, remaining - frequency);
    }
}
