//! Choosing how a column names its earlier entries. None of this is part of the format.

use super::{FIRST_EARLIER, NEW, WEIGHTS};
use crate::logarithm::{BIT, Cost, entropy};

/// The fixed cost of a series of weights.
const WEIGHTS_COST: Cost = 40 * BIT;

/// The weight of each of this many `entries`, or `None` if naming them by age is cheaper. `symbols` name
/// earlier entries by their numbers.
pub(super) fn weights(symbols: &[u32], entries: usize) -> Option<Vec<u32>> {
    let (mut uses, mut ages, mut next) = (vec![0_u32; entries], [0; WEIGHTS], 0);
    for &symbol in symbols.iter().filter(|&&symbol| symbol >= NEW) {
        if symbol == NEW {
            next += 1;
        } else {
            uses[(symbol - FIRST_EARLIER) as usize] += 1;
            ages[(next + FIRST_EARLIER - symbol).ilog2() as usize] += 1;
        }
    }
    let (mut numbers, mut by_weight, mut weights) = ([0; WEIGHTS], [0; WEIGHTS], vec![0; entries]);
    for ((number, &uses), weight) in (1_u32..).zip(&uses).zip(&mut weights) {
        *weight = u32::BITS - uses.leading_zeros();
        numbers[number.ilog2() as usize] += uses as usize;
        by_weight[*weight as usize % WEIGHTS] += 1;
    }
    let in_octaves = |counts: &[usize]| {
        entropy(counts.iter().copied())
            + (0..).zip(counts).map(|(bits, &count)| bits * BIT * count as Cost).sum::<Cost>()
    };
    let weighted =
        entropy(uses.iter().map(|&uses| uses as usize)) + entropy(by_weight.into_iter()) + WEIGHTS_COST;
    let (by_age, in_order) = (in_octaves(&ages), in_octaves(&numbers));
    if in_order <= weighted {
        weights.fill(0);
    }
    (weighted.min(in_order) < by_age).then_some(weights)
}
