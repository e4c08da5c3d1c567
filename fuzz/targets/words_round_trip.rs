//! Any text comes back from each mode of `phrase` in parts.

#![no_main]

use qc_phrase::{Units, decode, encode};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[form, ref text @ ..] = input else { return };
    let (level, is_long) = (form % 4, form % 8 == 4);
    let text = if is_long { quasicryth_fuzz::words::lengthened(text) } else { text.to_vec() };
    let (params, payload) = encode(&text, Units::Words, level, &|_, _| {}).expect("any bytes are coded");
    assert!(decode(&params, &payload, text.len()).expect("our blocks decode") == text);
});
