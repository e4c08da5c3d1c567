use std::io::{Cursor, ErrorKind, Read};
use std::ops::Range;

use quasicryth::{Decoder, Error, Options, SplitDecoder, compress, compress_with};

use crate::samples::{noise, prose};

fn split(archive: &[u8], range: Range<u64>) -> SplitDecoder<Cursor<&[u8]>> {
    SplitDecoder::new(Cursor::new(archive), range, &Options::new().threads(1)).unwrap()
}

/// Long frames alone are found by their indexes, and with a short one by their headers.
fn archives() -> [(Vec<u8>, Vec<u8>); 2] {
    let options = Options::new().level(1).block_size(1024);
    let inner = compress_with(&noise(1500, 1), &options).unwrap();
    let parts = [prose(2500, 1), inner, prose(100, 2)];
    let long = [
        compress_with(&parts[0], &options).unwrap(),
        vec![0; 7],
        compress_with(&parts[1], &options).unwrap(),
    ]
    .concat();
    let mixed = [compress(b"").unwrap(), long.clone(), compress_with(&parts[2], &options).unwrap()].concat();
    [(long, parts[..2].concat()), (mixed, parts.concat())]
}

#[test]
fn ranges_that_tile_an_archive_give_its_contents_once() {
    for (archive, data) in archives() {
        for size in (1..=archive.len()).step_by(37) {
            let mut joined = Vec::new();
            for start in (0..archive.len() as u64).step_by(size) {
                let mut part = split(&archive, start..start + size as u64);
                assert_eq!(part.contents().start, joined.len() as u64);
                assert!(part.read_to_end(&mut joined).unwrap() > 0 || start > 0);
            }
            assert!(joined == data, "ranges of {size}");
        }
    }
}

#[test]
fn a_read_stops_at_a_block_and_the_rest_goes_on_from_there() {
    let [(archive, data), _] = archives();
    let (mut first, mut read) = (split(&archive, 0..archive.len() as u64 / 2), vec![0; 5000]);
    assert_eq!(first.read(&mut read).unwrap(), 1024);
    read.truncate(1024);
    first.into_rest().read_to_end(&mut read).unwrap();
    assert!(read == data);
}

#[test]
fn a_range_counts_from_where_the_archive_starts() {
    let [(archive, _), _] = archives();
    let mut input = Cursor::new([&[1; 900], &archive[..]].concat());
    input.set_position(900);
    assert_eq!(
        SplitDecoder::new(input, 100..1000, &Options::new()).unwrap().contents(),
        split(&archive, 100..1000).contents()
    );
}

#[test]
fn a_cut_archive_gives_every_whole_block_and_then_fails() {
    for (archive, _) in archives() {
        for len in (1..archive.len()).step_by(13) {
            let (cut, mut expected) = (&archive[..len], Vec::new());
            let is_whole = Decoder::new(cut).read_to_end(&mut expected).is_ok();
            let (mut joined, mut failures) = (Vec::new(), 0);
            for start in (0..len as u64).step_by(400) {
                let part = SplitDecoder::new(Cursor::new(cut), start..start + 400, &Options::new());
                let outcome = part.and_then(|mut part| Ok(part.read_to_end(&mut joined)?));
                assert!(matches!(outcome, Ok(_) | Err(Error::Truncated)), "{outcome:?}");
                failures += usize::from(outcome.is_err());
            }
            assert!(joined == expected && is_whole == (failures == 0), "cut to {len}");
        }
    }
}

#[test]
fn reading_on_in_a_cut_archive_fails_at_its_end() {
    let [(archive, data), _] = archives();
    let (mut rest, mut read) = (split(&archive[..archive.len() - 1], 0..1).into_rest(), Vec::new());
    assert_eq!(rest.read_to_end(&mut read).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    assert!(read == data);
    assert!(matches!(rest.copy_range(0..u64::MAX, Vec::new()), Err(Error::Truncated)));
}
