//! The transform of programs, given the same bytes as its streams and as instructions.

#![no_main]

use qc_transform::program;

/// Enough of each machine's instructions for the bytes among them to be taken as code.
const SIGNS: [&[u8]; 3] = [b"\x48\x89\xC7\0", b"\x8B\x44\x24\0", b"\xE0\x03\0\xAA"];
const SIGN_COUNT: usize = 600;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[machine, len, recipe_len, ref bytes @ ..] = input else { return };
    let (recipe, part) = bytes.split_at(bytes.len().min(recipe_len.into()));
    let len = usize::from(len);
    assert!(
        program::join(&[recipe, part, part, part, part, part, part], len)
            .ok()
            .is_none_or(|data| data.len() == len)
    );
    let signs = SIGNS[usize::from(machine) % SIGNS.len()].repeat(SIGN_COUNT);
    let data = [&signs, bytes, &signs, part].concat();
    if let Some(streams) = program::split(&data) {
        assert!(
            program::join(&streams.each_ref().map(Vec::as_slice), data.len()).expect("our streams join")
                == data
        );
    }
});
