//! The lengths of a Huffman code, within a limit.

use super::alphabet::MAX_CLASSES;
use super::layout::MAX_CODE_BITS;

const CLASS_BITS: u32 = MAX_CLASSES.ilog2();

/// Each class that has a count, in order, with its length. There are none or at least two, and their code is complete.
/// `counts` has two classes or more, and at most 2^`max_bits` of them are used.
pub(super) fn lengths(counts: &[u32], max_bits: u32) -> Vec<(u16, u8)> {
    let mut used = Vec::with_capacity(counts.len());
    used.extend((0..).zip(counts).filter(|&(_, &count)| count > 0).map(|(class, _)| (class, 1)));
    match used[..] {
        [] => return used,
        [(class, _)] => return vec![(0, 1), (class.max(1), 1)],
        _ => {}
    }
    let key = |(at, &(class, _)): (u64, &(u16, u8))| u64::from(counts[usize::from(class)]) << CLASS_BITS | at;
    let mut rising: Vec<u64> = (0..).zip(&used).map(key).collect();
    rising.sort_unstable();
    // No code is longer than the limit, so a rarer class would only make the tree deeper than it can be.
    let least = rising.iter().map(|key| key >> CLASS_BITS).sum::<u64>() >> max_bits;
    let per_length = limited(&depths(rising.iter().map(|key| least.max(key >> CLASS_BITS))), max_bits);
    let falling =
        (1..=max_bits as u8).rev().flat_map(|len| std::iter::repeat_n(len, per_length[usize::from(len)]));
    rising.iter().zip(falling).for_each(|(&key, len)| used[key as usize % MAX_CLASSES].1 = len);
    used
}

/// The depths of the leaves of a Huffman tree, given their `weights` in rising order.
fn depths(weights: impl ExactSizeIterator<Item = u64>) -> Vec<u16> {
    let leaves = weights.len();
    // One more than the leaves stands between them and the inner nodes, and is never the lightest.
    let mut nodes = Vec::with_capacity(2 * leaves);
    nodes.extend(weights);
    nodes.resize(2 * leaves, u64::MAX);
    let (mut parents, mut leaf, mut inner) = (vec![0; nodes.len()], 0, leaves + 1);
    for node in leaves + 1..nodes.len() {
        let mut take_lightest = || {
            let is_leaf = nodes[leaf] <= nodes[inner];
            let child = std::hint::select_unpredictable(is_leaf, leaf, inner);
            (leaf, inner) = (leaf + usize::from(is_leaf), inner + usize::from(!is_leaf));
            parents[child] = node as u16;
            nodes[child]
        };
        nodes[node] = take_lightest() + take_lightest();
    }
    // Each parent comes after its children, so its number can make way for their depth.
    for node in (0..nodes.len() - 1).rev() {
        parents[node] = parents[usize::from(parents[node])] + 1;
    }
    parents.truncate(leaves);
    parents
}

/// How many codes have each length, once the deepest are raised to `max_bits` and others have made room for them.
fn limited(depths: &[u16], max_bits: u32) -> [usize; MAX_CODE_BITS as usize + 1] {
    let (mut per_length, max_bits) = ([0; _], max_bits as usize);
    depths.iter().for_each(|&depth| per_length[max_bits.min(depth.into())] += 1);
    let slots: usize = (1..=max_bits).map(|len| per_length[len] << (max_bits - len)).sum();
    for _ in 1 << max_bits..slots {
        // A code of the longest length becomes the sibling of a shorter one, which frees one slot.
        let shorter = (1..max_bits).rfind(|&len| per_length[len] > 0).expect("the classes fit the slots");
        per_length[max_bits] -= 1;
        per_length[shorter] -= 1;
        per_length[shorter + 1] += 2;
    }
    per_length
}
