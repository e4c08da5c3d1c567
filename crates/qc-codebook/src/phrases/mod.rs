//! Choosing phrases of the Fibonacci lengths, and putting them in place of their tokens.
//!
//! Each level is counted only where the Fibonacci tiling offers it. That is about one position for each
//! token, for all ten levels together. The sample aliases with the rows of a table far less often than a
//! periodic one does: `docs/papers/theory.md` has the measurement.

mod counts;
mod dictionary;
pub(crate) mod majority;
mod saving;

pub use counts::{Candidate, Sampling, count_pairs};

/// A plain loop, because most phrases are pairs and a call to `memcmp` would cost more than the comparison.
#[inline]
fn starts_with(tokens: &[u32], phrase: &[u32]) -> bool {
    tokens.len() >= phrase.len() && tokens.iter().zip(phrase).all(|(left, right)| left == right)
}
