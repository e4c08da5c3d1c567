//! The binary decisions that spell a byte. Common bytes take fewer.

use crate::prefix;

pub(crate) const BYTES: usize = 256;

/// A child from this number on is a byte, and a lower one a node.
pub(super) const FIRST_LEAF: u16 = BYTES as u16;

pub(super) struct Tree {
    /// Nodes are numbered level by level from the root, so that the counts of the common ones lie together.
    pub(super) children: [[u16; 2]; BYTES],
    /// Each byte's decisions, from the top bit down.
    pub(super) paths: [u16; BYTES],
}

impl Tree {
    /// `lengths` are those of a full code with a word for each byte.
    pub(super) fn new(lengths: &[u8; BYTES]) -> Self {
        let (words, mut children) = (prefix::words(lengths), [[0; 2]; BYTES]);
        let paths: [u16; BYTES] =
            std::array::from_fn(|byte| words[byte] << (u16::BITS as u8 - lengths[byte]));
        let mut bytes: [u8; BYTES] = std::array::from_fn(|byte| byte as u8);
        bytes.sort_by_key(|&byte| paths[usize::from(byte)]);
        let (mut reached, mut nodes) = ([0_u16; BYTES], 0);
        for depth in 0..prefix::MAX_BITS {
            for byte in bytes.map(usize::from).into_iter().filter(|&byte| lengths[byte] > depth) {
                let child =
                    &mut children[usize::from(reached[byte])][usize::from(turn(paths[byte] << depth))];
                if lengths[byte] == depth + 1 {
                    *child = FIRST_LEAF + byte as u16;
                } else if *child == 0 {
                    nodes += 1;
                    *child = nodes;
                }
                reached[byte] = *child;
            }
        }
        Self { children, paths }
    }
}

/// The next decision of a path.
#[inline(always)]
pub(super) fn turn(path: u16) -> bool {
    path >> (u16::BITS - 1) == 1
}
