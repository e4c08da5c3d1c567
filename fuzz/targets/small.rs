//! The codecs of small inputs, given the same bytes as a payload and as an input.

#![no_main]

use qc_small::Workspace;
use quasicryth_fuzz::small::{CODECS, DICTIONARIES, round_trip};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[codec, dictionary, level, len, ref bytes @ ..] = input else { return };
    let (codec, dictionary) = (
        CODECS[usize::from(codec) % CODECS.len()],
        &DICTIONARIES[usize::from(dictionary) % DICTIONARIES.len()],
    );
    let (len, mut decoded) = (3 * usize::from(len), Vec::new());
    assert!(
        Workspace::default().decode(codec, dictionary, bytes, len, &mut decoded).is_err()
            || decoded.len() == len
    );
    round_trip(codec, level % 3 + 1, dictionary, bytes);
});
