//! The library as its callers see it.

mod adapters;
mod appending;
mod arrays;
mod blocks;
mod columns;
mod damage;
mod dictionaries;
mod golden;
mod hosts;
mod kinds;
mod limits;
mod parity;
mod patches;
mod pieces;
mod plans;
mod programs;
mod push;
#[cfg(feature = "qm56")]
mod qm56;
mod random_access;
mod records;
mod recovery;
mod refused;
mod round_trip;
mod samples;
mod search;
mod sections;
mod short_frames;
mod splits;
