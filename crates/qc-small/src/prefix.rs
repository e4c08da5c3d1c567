//! Canonical prefix codes, given by the length of each symbol's word. A length of 0 means that it has none.

/// No code has a longer word.
pub(crate) const MAX_BITS: u8 = 15;

/// The lengths of a Huffman code for `counts`, none above `limit`. The counts are halved until they fit.
pub(crate) fn lengths<const SYMBOLS: usize>(counts: &[u32; SYMBOLS], limit: u8) -> [u8; SYMBOLS] {
    let (mut leaves, mut used) = ([(0, 0); SYMBOLS], 0);
    for (symbol, &count) in (0_u16..).zip(counts).filter(|&(_, &count)| count > 0) {
        leaves[used] = (count, symbol);
        used += 1;
    }
    let leaves = &mut leaves[..used];
    leaves.sort_unstable();
    loop {
        let lengths = depths(leaves);
        if lengths.iter().all(|&len| len <= limit) {
            return lengths;
        }
        leaves.iter_mut().for_each(|(count, _)| *count = count.div_ceil(2));
    }
}

/// Huffman's algorithm with two queues. `leaves` are counts and symbols, by rising count.
fn depths<const SYMBOLS: usize>(leaves: &[(u32, u16)]) -> [u8; SYMBOLS] {
    let (mut weights, mut node_parents, mut leaf_parents) =
        ([0_u64; SYMBOLS], [0_u16; SYMBOLS], [0_u16; SYMBOLS]);
    let (mut leaf, mut node, nodes) = (0, 0, leaves.len().saturating_sub(1));
    for parent in (0..nodes).flat_map(|parent| [parent; 2]) {
        if leaf < leaves.len() && (node == parent || u64::from(leaves[leaf].0) <= weights[node]) {
            (weights[parent], leaf_parents[leaf]) =
                (weights[parent] + u64::from(leaves[leaf].0), parent as u16);
            leaf += 1;
        } else {
            (weights[parent], node_parents[node]) = (weights[parent] + weights[node], parent as u16);
            node += 1;
        }
    }
    let (mut node_depths, mut lengths) = ([0_u8; SYMBOLS], [0; SYMBOLS]);
    for node in (0..nodes.saturating_sub(1)).rev() {
        node_depths[node] = node_depths[usize::from(node_parents[node])] + 1;
    }
    for (&(_, symbol), &parent) in leaves.iter().zip(&leaf_parents) {
        lengths[usize::from(symbol)] = node_depths[usize::from(parent)] + 1;
    }
    lengths
}

/// Compares the code space that words of these `lengths` take with the whole space. A complete code gives
/// `Equal`. The lengths must be at most [`MAX_BITS`].
pub(crate) fn fullness(lengths: &[u8]) -> std::cmp::Ordering {
    let room = |&len: &u8| if len == 0 { 0 } else { 1_u32 << (MAX_BITS - len) };
    lengths.iter().map(room).sum::<u32>().cmp(&(1 << MAX_BITS))
}

/// Each symbol's word. Shorter words are lower, and those of one length are in the order of their symbols.
pub(crate) fn words<const SYMBOLS: usize>(lengths: &[u8; SYMBOLS]) -> [u16; SYMBOLS] {
    let mut next = [0_u32; MAX_BITS as usize + 1];
    lengths.iter().filter(|&&len| len > 0).for_each(|&len| next[usize::from(len)] += 1);
    let mut word = 0;
    for first in &mut next {
        (*first, word) = (word, (word + *first) << 1);
    }
    lengths.map(|len| {
        if len == 0 {
            return 0;
        }
        next[usize::from(len)] += 1;
        (next[usize::from(len)] - 1) as u16
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_full_and_within_its_limit() {
        let powers: [u32; 30] = std::array::from_fn(|symbol| 1 << symbol);
        let limited = lengths(&powers, 8);
        assert!(fullness(&limited).is_eq() && limited.iter().all(|len| (1..=8).contains(len)));
        assert_eq!(lengths(&[5, 0, 1, 1, 2], 8), [1, 0, 3, 3, 2]);
        assert_eq!(words(&[1, 0, 3, 3, 2]), [0b0, 0, 0b110, 0b111, 0b10]);
        assert_eq!((lengths(&[0, 7], 8), lengths(&[0, 0], 8)), ([0, 1], [0, 0]));
    }
}
