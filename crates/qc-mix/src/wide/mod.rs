//! Mixing in 15-way steps: each context holds a vector of logits for the children of a tree node,
//! and their weighted sum goes through a softmax.

mod distribution;
mod fields;
mod lane;
mod model;
mod nodes;
mod params;
mod recency;
mod side;
mod slots;
mod stream;
mod turns;

pub use fields::{FieldDecoder, FieldEncoder};
pub use params::{Rate, WideParams};

/// The first element of a vector is no child: a slot keeps its check there.
const TAG: usize = 0;

/// The children of a node, which are numbered from 1.
const ARITY: usize = crate::simd::WIDTH - 1;

/// The bits of one step in a path.
const STEP_BITS: u32 = 4;

/// Logits are in base 2, with this many bits after the point.
const LOGIT_BITS: u32 = 10;
