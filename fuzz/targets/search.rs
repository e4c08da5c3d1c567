//! A text and a query. Neither an index nor the places of flushes may change the answer.

#![no_main]

use std::io::{Cursor, Write};

use quasicryth::{Encoder, Method, Search};
use quasicryth_fuzz::search::{answer, query};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[flags, flush_steps, ref rest @ ..] = input else { return };
    let Some((query, text)) = query(flags, rest) else { return };
    let options = quasicryth_fuzz::limited().block_size(1024).index(true);
    let (options, piece_len) = match usize::from(flush_steps) {
        steps @ 1..16 => (options.level(0), 40 * steps),
        _ => (options.method(Method::Store), usize::MAX),
    };
    let mut encoder = Encoder::with_options(Vec::new(), &options).expect("valid options");
    for piece in text.chunks(piece_len) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).expect("a vector takes it");
    }
    let archive = Cursor::new(encoder.finish().expect("it finishes"));
    let indexed = Search::new(archive, &query, &options).expect("our archives open");
    assert!(answer(indexed) == answer(Search::in_text(text, &query, &options)));
});
