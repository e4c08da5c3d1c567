//! Choosing phrases of the Fibonacci lengths, and putting them in place of their tokens.
//!
//! Each level is counted only where the Fibonacci tiling offers it, which is one position a token
//! for all ten levels together, and being aperiodic the sample cannot fall in step with a table.

mod census;
mod dictionary;
pub(crate) mod majority;
mod saving;

pub use census::Sampling;

/// Most phrases are pairs, so a call to `memcmp` would dominate.
#[inline]
fn starts_with(tokens: &[u32], phrase: &[u32]) -> bool {
    tokens.len() >= phrase.len() && tokens.iter().zip(phrase).all(|(left, right)| left == right)
}
