//! The core that has no I/O.

use quasicryth::{Error, Options, PushDecoder, PushEncoder, compress_with};

use crate::samples::prose;

/// Takes a byte at a time.
fn pull(encoder: &mut PushEncoder, archive: &mut Vec<u8>) {
    while let Some(&byte) = encoder.pending().unwrap().first() {
        archive.push(byte);
        encoder.consume(1);
    }
}

#[test]
fn pushing_and_pulling_by_the_byte_gives_the_usual_archive_and_its_contents() {
    for (len, threads) in [(0, 1), (500, 1), (9000, 1), (9000, 3)] {
        let (data, options) = (prose(len, 1), Options::new().level(1).block_size(1024).threads(threads));
        let (mut encoder, mut archive) = (PushEncoder::new(&options).unwrap(), Vec::new());
        for byte in data.chunks(1) {
            while encoder.push(byte).unwrap() == 0 {
                pull(&mut encoder, &mut archive);
            }
        }
        encoder.finish().unwrap();
        pull(&mut encoder, &mut archive);
        assert!(archive == compress_with(&data, &options).unwrap());
        assert!(matches!(encoder.push(b"more"), Err(Error::InvalidOption(_))));

        let (mut decoder, mut decoded) = (PushDecoder::new(&options), Vec::new());
        for byte in archive.chunks(1) {
            decoder.push(byte).unwrap();
            while let Some(&[byte, ..]) = decoder.pending().unwrap() {
                decoded.push(byte);
                decoder.consume(1);
            }
        }
        assert!(decoded == data && decoder.pending().unwrap().is_none());
        decoder.finish();
        assert_eq!(decoder.pending().unwrap(), Some(&[][..]));
    }
}

#[test]
fn an_archive_that_is_cut_short_fails_once_its_input_is_finished() {
    let (archive, mut decoder) =
        (quasicryth::compress(&prose(500, 1)).unwrap(), PushDecoder::new(&Options::new()));
    decoder.push(&archive[..archive.len() - 1]).unwrap();
    assert!(decoder.pending().unwrap().is_none());
    decoder.finish();
    assert!(matches!(decoder.pending(), Err(Error::Truncated)));
}
