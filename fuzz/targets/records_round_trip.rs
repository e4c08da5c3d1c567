//! Any text comes back from its records. The facade would hide a failure, by coding the text without them.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [level, text @ ..] = input {
        let streams = qc_records::encode(text, level % 10, &|_, _| {}).expect("any bytes are records");
        assert!(qc_records::decode(streams.borrowed(), text.len(), &|_, _| {}).expect("they decode") == text);
    }
});
