//! Choosing each column's predictor by trials on a sample of its cells. None of this is part of the format.
//!
//! Costs are estimates of code length in 256ths of a bit, in integers so that every machine chooses alike.

mod base;
mod contexts;
mod cost;
mod guesses;
mod sample;
mod trainer;

pub(crate) use trainer::train;
