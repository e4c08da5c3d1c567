//! The lengths of a Huffman code, within a limit.

use super::alphabet::MAX_CLASSES;
use super::layout::MAX_CODE_BITS;

const CLASS_BITS: u32 = MAX_CLASSES.ilog2();

/// Returns each class whose count is above 0, in order, with the length of its code. The result is either
/// empty or a complete code, so a lone class gets an unused partner. `counts` must have at least two classes,
/// of which at most 2^`max_bits` are used.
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
    // Counts are raised to the least that a code of `max_bits` represents. Lower counts would only make the
    // tree deeper than the limit allows.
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
    // A sentinel that is never the lightest node separates the leaves from the inner nodes.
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
    // Each parent comes after its children, so a backward pass can overwrite each node's parent with its
    // depth.
    for node in (0..nodes.len() - 1).rev() {
        parents[node] = parents[usize::from(parents[node])] + 1;
    }
    parents.truncate(leaves);
    parents
}

/// Returns the number of codes of each length. Depths beyond `max_bits` are cut to that, and shorter codes
/// are lengthened to make room for them.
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
