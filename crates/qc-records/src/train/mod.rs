//! Choosing each column's predictor by trials on a sample of its cells. None of this is part of the format.

mod base;
mod contexts;
mod cost;
mod far;
mod gather;
mod guesses;
mod keys;
mod sample;
mod trainer;

pub(crate) use trainer::{Trained, train};
