//! The 15-way model. Each context stores a vector of logits for the children of a tree node, and their
//! weighted sum goes through a softmax. A slot is one SIMD vector, which makes this the faster model.

mod coder;
mod constants;
mod distribution;
mod fields;
mod lane;
mod lockstep;
mod model;
mod nodes;
mod params;
mod recency;
mod scheduler;
mod slots;
mod stream;

pub use fields::{FieldDecoder, FieldEncoder};
pub(crate) use lockstep::LockstepParams;
pub use params::{Rate, SoftmaxParams};
