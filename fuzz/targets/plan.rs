//! The reader of plans and the transforms, past the checksums.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| quasicryth_fuzz::block::decode("plan", input));
