//! Quantises counts to half powers of two, which makes tables cheap to send, and turns the quantised counts
//! into frequencies.

use super::constants::PRECISION;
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

/// Scales quantised counts to frequencies that sum to 2^[`PRECISION`]. Every value that occurs gets at least
/// 1. If none occurs, the first value gets the whole total.
pub(super) fn frequencies(log_counts: &[LogCount]) -> Vec<u16> {
    let (mut total, mut remaining) =
        (log_counts.iter().map(|&log_count| weight(log_count)).sum::<u64>(), 1 << PRECISION);
    let mut frequencies = vec![0; log_counts.len()];
    let mut rarest_first: Vec<usize> = (0..log_counts.len()).filter(|&value| log_counts[value] > 0).collect();
    rarest_first.sort_by_key(|&value| log_counts[value]);
    // Rare values go first, so that the cost of rounding them up to 1 is spread over the frequent ones.
    for value in rarest_first {
        let weight = weight(log_counts[value]);
        let frequency = ((weight * remaining + total / 2) / total).max(1);
        frequencies[value] = frequency as u16;
        (total, remaining) = (total - weight, remaining - frequency);
    }
    frequencies[0] += remaining as u16;
    frequencies
}

/// The code length of each value under this table, in fixed-point bits.
pub(super) fn costs(log_counts: &[LogCount]) -> Vec<u64> {
    let cost = |frequency: u16| {
        let log = if frequency > 1 { log2::<COST_BITS>(frequency.into()) as u32 } else { 0 };
        ((PRECISION << COST_BITS) - log).into()
    };
    frequencies(log_counts).into_iter().map(cost).collect()
}
