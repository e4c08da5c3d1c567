//! The 15-way model for long streams. Sixteen lanes step at once, so that the softmax and the slots' checks are
//! computed for all lanes in one vector. Inside a repeat a lane codes [flags](crate::flags) instead of steps.

mod coder;
mod distributions;
mod inputs;
mod nodes;
mod params;
mod round;
mod runs;
mod stream;
#[cfg(test)]
mod tests;

pub(crate) use params::LockstepParams;

/// A vector has an element for each lane.
const LANES: usize = crate::simd::WIDTH;
