//! A dictionary's file, and its parameters without the checksums around them. One that is accepted must work.

#![no_main]
// The targets do not fork.
#![allow(clippy::disallowed_types)]

use std::sync::LazyLock;

use quasicryth_fuzz::small::{CODECS, DICTIONARIES, line, round_trip};

static PARAMETERS: LazyLock<Vec<u8>> = LazyLock::new(|| DICTIONARIES[2].parameters());

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&form, bytes)) = input.split_first() else { return };
    if form == 0 {
        if let Ok(dictionary) = quasicryth::Dictionary::load(bytes) {
            quasicryth_fuzz::round_trip(&line(7), &quasicryth_fuzz::limited().dictionary(&dictionary));
        }
        return;
    }
    // Each four bytes set a run of the trained parameters.
    let mut parameters = PARAMETERS.clone();
    for &[low, high, run, byte] in bytes.as_chunks().0 {
        let start = usize::from(u16::from_le_bytes([low, high])) % parameters.len();
        parameters[start..].iter_mut().take(usize::from(run) + 1).for_each(|old| *old = byte);
    }
    if let Ok(dictionary) = qc_small::Dictionary::from_parts(&parameters, [bytes, &line(3)].concat()) {
        round_trip(CODECS[usize::from(form) % CODECS.len()], 3, &dictionary, &[&line(7), bytes].concat());
    }
});
