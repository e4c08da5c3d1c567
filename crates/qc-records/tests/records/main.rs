//! The crate as its callers see it.

mod damage;
mod kinds;
mod round_trip;
mod samples;
mod values;

use qc_records::{Streams, decode, encode};

/// A level of each model.
const LEVELS: [u8; 3] = [2, 6, 7];

#[track_caller]
fn round_trip(text: &[u8], level: u8) -> Streams<Vec<u8>> {
    let streams = encode(text, level, &|_, _| {}).unwrap();
    let decoded = decode(streams.borrowed(), text.len(), &|_, _| {});
    assert!(decoded.as_deref() == Ok(text), "level {level}: {:?}", decoded.map(|text| text.len()));
    streams
}
