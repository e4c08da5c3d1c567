//! Every decision about a block: how long it is, and its plan.
//!
//! `levels` says what a level allows, `candidates` lists the ways that a stream might be coded, and `chooser`
//! prices them on the stream's one `sample` and returns the plan. `verdict` reads the trial of a transform, and
//! `fallback` says what else to try if the coded size is a surprise. `forecast` foresees a block's memory, and
//! `small` says when the codec of small inputs takes a block.

mod candidates;
mod chooser;
mod fallback;
mod forecast;
mod levels;
mod sample;
mod small;
#[cfg(test)]
mod tests;
mod verdict;

pub(crate) use chooser::encode_block;
pub(crate) use forecast::block_memory;
pub(crate) use levels::Policy;
