//! Mixing in binary steps. Every context is one element of a vector, so sixteen cost little more
//! than one, and what remains is the time to fetch their slots.

mod choices;
mod clues;
mod counters;
mod curves;
mod lane;
mod maps;
mod mixer;
mod model;
mod nodes;
mod params;
mod slots;
mod stream;

pub use clues::Clues;
pub use params::BinaryParams;

/// The first elements of a vector are hashed contexts. The others come after.
const MAX_CONTEXTS: usize = 13;
const RECENCY: usize = MAX_CONTEXTS;
const MATCHES: [usize; 2] = [MAX_CONTEXTS + 1, MAX_CONTEXTS + 2];

/// This many contexts are for speed. All that is weighed then fits one vector.
const FEW_CONTEXTS: usize = 4;

/// How many of the matches are used.
const fn match_count(contexts: usize) -> usize {
    if contexts == FEW_CONTEXTS { 1 } else { MATCHES.len() }
}

/// Logits are in base 2, with this many bits after the point.
const LOGIT_BITS: u32 = 11;

/// A slot serves this many levels of the tree.
const SLOT_DEPTH: usize = 3;
