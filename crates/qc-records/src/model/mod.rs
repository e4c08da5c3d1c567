//! Coding the cells. All of this is part of the format.
//!
//! A value is first guessed, from earlier cells that its column's `predictor` names. If no guess is right it is an
//! entry of the column's dictionary, or a literal: a shape, and the distance of its integer from a base. `state`
//! keeps what those need. `tabled` turns the outcome into symbols for static tables, and `adaptive` into binary
//! decisions under a `mixer`. Each is written once for both directions, against the traits of `io`.

mod adaptive;
mod dictionary;
mod history;
mod io;
mod kinds;
mod mixer;
mod predictor;
mod state;
mod tabled;

pub(crate) use adaptive::Adaptive;
pub(crate) use history::History;
pub(crate) use io::{BitDecoder, BitEncoder, CellCoder, Meter, SymbolDecoder, SymbolEncoder};
pub(crate) use kinds::{HEAVY_INPUTS, LIGHT_INPUTS, Model, Sizes};
pub(crate) use mixer::log2;
pub(crate) use predictor::{Base, Guess, MAX_CONTEXTS, MAX_GUESSES, Predictor, Scales, Slot, slot};
pub(crate) use state::State;
pub(crate) use tabled::{Tabled, families};
