//! An index whose first summary is any bytes, under valid checksums.

#![no_main]

use std::io::Cursor;

use quasicryth::Search;
use quasicryth_fuzz::search::{answer, query, with_summary};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[flags, ref rest @ ..] = input else { return };
    let Some((query, summary)) = query(flags, rest) else { return };
    let archive = Cursor::new(with_summary(summary));
    answer(Search::new(archive, &query, &quasicryth_fuzz::limited()).expect("its blocks are sound"));
});
