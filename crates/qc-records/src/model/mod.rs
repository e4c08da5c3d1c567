//! Coding the cells in chunks. All of this is part of the format.
//!
//! A value is first guessed from other cells, which its column's `predictor` names. If no guess is right, the
//! value is coded as an entry of the `column`'s dictionary, or as a literal. A literal is a shape and the
//! distance of its integer from a base.
//!
//! The `columnar` models code a chunk of cells at a time, one column after another, which is fast. The
//! `mixing` model takes the cells in text order, so that any earlier cell can help to predict a later one.
//! Each model has one body of code for encoding and decoding, written against the traits of `io`. The listed
//! model is in `crate::listed`.

mod coders;
mod column;
mod columnar;
mod io;
mod mixing;
mod predictor;
mod recall;
mod setup;

pub(crate) use columnar::held_nodes;
pub(crate) use io::{CHUNK_CELLS, Chunk};
pub(crate) use mixing::History;
pub(crate) use predictor::{
    Base, Guess, MAX_CONTEXTS, MAX_GUESSES, Predictor, Scales, Slot, advance_views, slot,
};
pub(crate) use setup::{Model, Setup};
