//! The 15-way model. Each context stores a vector of logits for the children of a tree node, and their
//! weighted sum goes through a softmax. A slot is one SIMD vector, which makes this the faster model.

mod coder;
mod distribution;
mod fields;
mod lane;
mod model;
mod nodes;
mod params;
mod recency;
mod scheduler;
mod slots;
mod stream;

pub use fields::{FieldDecoder, FieldEncoder};
pub use params::{Rate, SoftmaxParams};

/// Element 0 of a vector is not a child. A slot stores its hash check there.
const TAG: usize = 0;

/// The number of children of a node. They are numbered from 1.
const ARITY: usize = crate::simd::WIDTH - 1;

/// The bits of one step in a path.
const STEP_BITS: u32 = 4;

/// The fractional bits of a logit. Logits are in base 2.
const LOGIT_BITS: u32 = 10;
