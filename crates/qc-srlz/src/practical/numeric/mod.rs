//! Arrays of floats and wide integers. An array with few distinct values becomes a list of those values and
//! an array of ranks. Otherwise each number is predicted from its neighbours' values. Its error is coded in
//! steps of the lattice that the values lie on, or else of the type's own precision.
//!
//! The decoder's arithmetic on floats is addition, subtraction, multiplication, division and conversion, which
//! IEEE 754 defines exactly, so every processor gives the same result.

mod codec;
mod corrections;
mod distance;
mod fields;
mod forms;
mod grid;
mod keys;
mod lattice;
mod lattice_search;
mod plan;
mod predictor;
mod quantity;
mod ranks;
mod regression;
mod repeats;
mod rounding;
mod sample;
mod scan;
mod section;

pub use self::keys::Number;
