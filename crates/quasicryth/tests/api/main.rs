//! The library as its callers see it.

mod damage;
mod round_trip;
mod samples;
