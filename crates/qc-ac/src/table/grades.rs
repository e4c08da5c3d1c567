//! Counts as they are sent, on a scale of half powers of two, and the frequencies that they stand for.

use super::PRECISION;
use crate::log2;

/// 0 for a value that never occurs, and otherwise about 2·log₂ of its count.
pub(super) type Grade = u8;

pub(super) const MAX_GRADE: Grade = 63;

/// Costs have this many bits after the point.
pub(super) const COST_BITS: u32 = 8;

pub(super) fn grade(count: u32) -> Grade {
    match count {
        0..=2 => count as Grade,
        _ => (((log2::<2>(count.into()) + 1) / 2) as Grade).min(MAX_GRADE),
    }
}

/// The count that a grade stands for, times 128.
fn weight(grade: Grade) -> u64 {
    const ROOTS_OF_TWO: [u64; 2] = [128, 181];
    match grade {
        0 | 1 => ROOTS_OF_TWO[0] * u64::from(grade),
        _ => ROOTS_OF_TWO[usize::from(grade % 2)] << (grade / 2),
    }
}

/// Frequencies in proportion to the grades, none of them 0 unless its grade is. If every grade is
/// 0, the first value gets everything.
pub(super) fn frequencies(grades: &[Grade]) -> Vec<u16> {
    let (mut total, mut room) = (grades.iter().map(|&grade| weight(grade)).sum::<u64>(), 1 << PRECISION);
    let mut frequencies = vec![0; grades.len()];
    let mut rising: Vec<usize> = (0..grades.len()).filter(|&value| grades[value] > 0).collect();
    rising.sort_by_key(|&value| grades[value]);
    // The rare are served first, so that what they take beyond their share falls on the rest evenly.
    for value in rising {
        let weight = weight(grades[value]);
        let frequency = ((weight * room + total / 2) / total).max(1);
        frequencies[value] = frequency as u16;
        (total, room) = (total - weight, room - frequency);
    }
    frequencies[0] += room as u16;
    frequencies
}

/// The bits that each value takes with these grades.
pub(super) fn costs(grades: &[Grade]) -> Vec<u64> {
    let cost = |frequency: u16| {
        ((PRECISION << COST_BITS) - log2::<COST_BITS>(frequency.max(1).into()) as u32).into()
    };
    frequencies(grades).into_iter().map(cost).collect()
}
