//! The binary model: logistic mixing over the decisions of a binary tree. Each context is one element of a
//! vector, so extra contexts cost little arithmetic, and fetching their slots dominates the time.

mod clock;
mod constants;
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
