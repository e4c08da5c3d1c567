//! The part of a model that the dictionary gives.

use super::counts::STATES;
use super::memory::Memory;
use super::mixer::Mixer;
use super::parameters::Parameters;
use super::tree::{BYTES, Tree};

/// The tables that all inputs share. They do not change once the dictionary has been learnt.
pub(crate) struct Primed {
    pub(super) tree: Tree,
    pub(super) values: Vec<[i16; STATES]>,
    pub(super) mixer: Mixer,
    pub(super) has_trained_weights: bool,
    /// `None` without a dictionary.
    pub(super) memory: Option<Memory>,
}

impl Primed {
    /// A model that has learnt nothing yet, with room for a dictionary of `len` bytes.
    pub(super) fn new(lengths: &[u8; BYTES], parameters: &Parameters, len: usize, contexts: usize) -> Self {
        let mut memory = (len > 0).then(Memory::default);
        memory.iter_mut().for_each(|memory| memory.reset(len, contexts));
        Self {
            tree: Tree::new(lengths),
            values: parameters.values(),
            mixer: parameters.mixer(),
            has_trained_weights: parameters.weights.iter().any(|&weight| weight != 0),
            memory,
        }
    }

    /// Learns the dictionary's `content` from `start` on.
    pub(super) fn learn<const CONTEXTS: usize>(&mut self, content: &[u8], start: usize) {
        self.memory.iter_mut().for_each(|memory| memory.learn::<CONTEXTS>(&self.tree, content, start));
    }
}
