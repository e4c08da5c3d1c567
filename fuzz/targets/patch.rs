//! A patch's decoder on any edits, and the round trip of a version that the same bytes piece together.

#![no_main]

use qc_small::patch::{self, Patch};
use quasicryth_fuzz::small::DICTIONARIES;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[level, len, a, b, c, d, ref bytes @ ..] = input else { return };
    let (old, len, mut joined) = (&DICTIONARIES[1], 8 * usize::from(len), Vec::new());
    let params = [&[a % 2, b, c][..], if c >= 0x80 { std::slice::from_ref(&d) } else { &[] }].concat();
    assert!(
        patch::join(old, [&params, bytes, bytes], len, &mut joined, &|_| ()).is_err() || joined.len() == len
    );

    let piece = |&[start, len, new, more]: &[u8; 4]| {
        [&old.content()[usize::from(start) * 24..][..len.into()], &[new, more][..usize::from(new % 3)]]
            .concat()
    };
    let new: Vec<u8> = bytes.as_chunks().0.iter().take(40).flat_map(piece).collect();
    let (parts, mut joined) = (Patch::new(old, &new).split(level % 9 + 1, &|_| ()), Vec::new());
    patch::join(old, [&parts.params, &parts.edits, &parts.plain], new.len(), &mut joined, &|_| ())
        .expect("our patches open");
    assert!(joined == new);
});
