//! Every decision about a block: how long it is, and its plan.
//!
//! `levels` says what a level allows, `candidates` lists the ways that a stream might be coded, and `race` finds the best of
//! them within the level's budget. `chooser` runs each way. `forecast` foresees a block's memory.

mod candidates;
mod chooser;
mod forecast;
mod levels;
mod race;
mod sample;
mod signs;
mod small;
#[cfg(test)]
mod tests;
mod way;

pub(crate) use candidates::is_wanted_by_caller;
pub(crate) use chooser::plan_block;
pub(crate) use forecast::block_memory;
pub(crate) use levels::Policy;
