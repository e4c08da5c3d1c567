//! The decoder of `phrase` in parts, with and without SIMD.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((len, payload)) = quasicryth_fuzz::words::from_input(input) else { return };
    let [fast, portable] = [true, false].map(|simd| qc_phrase::decode_with(&[], payload, len, simd));
    assert!(fast == portable && fast.ok().is_none_or(|text| text.len() == len));
});
