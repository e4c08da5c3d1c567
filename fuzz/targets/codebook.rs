//! Any text comes back from its symbols. With no model to run, this tries far more texts than `round_trip`.

#![no_main]

use qc_codebook::{Parse, ParseOptions, parse};

libfuzzer_sys::fuzz_target!(|case: (u8, &[u8])| {
    let (uses, text) = case;
    let mut options = ParseOptions::default();
    (options.min_token_uses, options.min_phrase_uses) = (u32::from(uses % 4), u32::from(uses / 4));
    let Parse { codebook, symbols, .. } = parse(text, &options).expect("any bytes parse");
    assert!(codebook.expand(&symbols, text.len()).expect("the symbols spell a text") == text);
});
