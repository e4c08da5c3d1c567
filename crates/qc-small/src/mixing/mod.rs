//! The codec of levels 4 to 9: context mixing over bytes. It predicts from tables that are primed once with
//! the dictionary, and from smaller ones that each input fills. `docs/format/small.md` is the specification.

mod coder;
mod counts;
mod fit;
mod history;
mod inputs;
mod logistic;
mod matches;
mod memory;
mod mixer;
mod model;
mod parameters;
mod primed;
mod step;
mod tree;
mod untrained;

pub(crate) use coder::Coder;
pub(crate) use fit::fit;
pub(crate) use history::MAX_CONTEXTS;
pub(crate) use logistic::PROBABILITY_BITS;
pub(crate) use matches::MAX_TEXT_BYTES;
pub(crate) use model::{Model, Scratch};
pub(crate) use parameters::Parameters;
pub(crate) use primed::Primed;
pub(crate) use tree::BYTES;

pub(crate) const NORMAL_CONTEXTS: usize = 6;

/// How many contexts the model mixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Six contexts.
    Normal,
    /// Fourteen contexts, which take twice as long.
    Best,
}

impl Effort {
    pub(crate) const EVERY: [Self; 2] = [Self::Normal, Self::Best];

    pub(crate) fn contexts(self) -> usize {
        match self {
            Self::Normal => NORMAL_CONTEXTS,
            Self::Best => MAX_CONTEXTS,
        }
    }

    /// The bytes of the tables for a text of `len` bytes.
    pub(crate) fn table_bytes(self, len: usize) -> usize {
        memory::Memory::bytes(len, self.contexts())
    }

    /// A model that has learnt `content`.
    pub(crate) fn prime(self, lengths: &[u8; BYTES], parameters: &Parameters, content: &[u8]) -> Primed {
        let mut primed = Primed::new(lengths, parameters, content.len(), self.contexts());
        match self {
            Self::Normal => primed.learn::<NORMAL_CONTEXTS>(content, 0),
            Self::Best => primed.learn::<MAX_CONTEXTS>(content, 0),
        }
        primed
    }
}
