//! The decoder of records, on four streams of any bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| quasicryth_fuzz::records::decode(input));
