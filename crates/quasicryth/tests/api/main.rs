//! The library as its callers see it.

mod damage;
#[cfg(feature = "qm56")]
mod qm56;
mod round_trip;
mod samples;
