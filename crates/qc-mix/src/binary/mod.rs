//! The binary model: logistic mixing over the decisions of a binary tree. Each context is one element of a
//! vector, so extra contexts cost little arithmetic, and fetching their slots dominates the time.

mod counters;
mod curves;
mod features;
mod lane;
mod mixer;
mod model;
mod nodes;
mod params;
mod selection;
mod slots;
mod state_maps;
mod stream;

pub use features::BinaryContext;
pub use params::BinaryParams;

/// A vector holds the hashed contexts first, then the recency input, then the two match models.
const MAX_CONTEXTS: usize = 13;
const RECENCY: usize = MAX_CONTEXTS;
const MATCHES: [usize; 2] = [MAX_CONTEXTS + 1, MAX_CONTEXTS + 2];

/// The number of contexts in the fast configuration, where all mixer inputs fit one vector.
const FEW_CONTEXTS: usize = 4;

/// The number of match models in use.
const fn match_count(contexts: usize) -> usize {
    if contexts == FEW_CONTEXTS { 1 } else { MATCHES.len() }
}

/// The fractional bits of a logit. Logits are in base 2.
const LOGIT_BITS: u32 = 11;

/// One slot holds the counters for this many levels of the tree.
const SLOT_DEPTH: usize = 3;
