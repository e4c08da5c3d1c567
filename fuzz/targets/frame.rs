//! Every reader of frames. If an archive opens in order, the others must agree.

#![no_main]

use std::io::{Cursor, Read};

use quasicryth::{Decoder, Error, SeekableDecoder};

/// The methods have targets of their own, and decoding them at length would take all the time.
const MAX_CONTENTS: u64 = 400;

libfuzzer_sys::fuzz_target!(|archive: &[u8]| {
    let options = quasicryth_fuzz::limited().output_limit(MAX_CONTENTS);
    let (mut recovered, mut sought) = (Vec::new(), Vec::new());
    let listing = quasicryth::list(Cursor::new(archive));
    let recovery = quasicryth::recover(Cursor::new(archive), &mut recovered, &options);
    let seeking = SeekableDecoder::with_options(Cursor::new(archive), &options)
        .and_then(|mut decoder| decoder.read_to_end(&mut sought).map_err(Error::from));
    let checked = Decoder::with_options(archive, &options).check_sections().read_to_end(&mut Vec::new());
    let mut last_lines = Vec::new();
    let tail = quasicryth::tail(Cursor::new(archive), u64::MAX, &mut last_lines, &options);
    let decompressed = quasicryth::decompress_with(archive, &options);
    assert!(checked.is_err() || decompressed.is_ok());
    if let Ok(data) = decompressed {
        assert_eq!(listing.expect("it lists").original_bytes, data.len() as u64);
        if archive.starts_with(&qc_format::MAGIC) {
            assert!(seeking.is_ok() && sought == data && tail.is_ok() && last_lines == data);
            // Damaged sections may hide a lost frame, so recovery may then report a possible loss.
            assert!(recovery.is_ok_and(|recovery| recovery.losses.is_empty() || checked.is_err()));
            assert!(recovered == data);
        }
    }
});
