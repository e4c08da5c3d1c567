//! Short flushes, which are pieces of one block.

use std::io::{Cursor, Read, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use quasicryth::{
    Decoder, Dictionary, Encoder, Error, Method, Options, SeekableDecoder, SplitDecoder, compress,
    decompress, decompress_with, ending, list, list_plans, max_archive_len, recover,
};

use crate::samples::{noise, prose, server_log};

/// The archive, and where it stood after each flush.
fn flushed<'data>(pieces: impl IntoIterator<Item = &'data [u8]>, options: &Options) -> (Vec<u8>, Vec<usize>) {
    let (mut encoder, mut ends) = (Encoder::with_options(Vec::new(), options).unwrap(), Vec::new());
    for piece in pieces {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
        ends.push(encoder.get_ref().len());
    }
    (encoder.finish().unwrap(), ends)
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn recovered(archive: &[u8]) -> Vec<u8> {
    let mut contents = Vec::new();
    _ = recover(Cursor::new(archive), &mut contents, &Options::new());
    contents
}

#[test]
fn a_log_that_is_flushed_at_each_line_is_one_block_and_costs_a_few_bytes_a_line_at_any_level() {
    let log = server_log(5000, 1);
    for level in [0, 1, 6, 9] {
        let (archive, _) = flushed(lines(&log), &Options::new().level(level).verify(true));
        assert!(decompress(&archive).unwrap() == log && archive.len() < log.len() / 4);
        assert_eq!(list(Cursor::new(&archive)).unwrap().blocks, 1);
        let plans = list_plans(&archive[..], &Options::new()).unwrap().plans;
        assert_eq!(
            (plans.len(), &*plans[0].method, plans[0].original_bytes),
            (1, "pieces", log.len() as u64)
        );
    }
}

#[test]
fn a_long_flush_a_full_block_and_a_named_method_end_blocks() {
    let blocks = |lens: &[usize], options: &Options| {
        let pieces: Vec<Vec<u8>> = lens.iter().map(|&len| noise(len, len as u64)).collect();
        let (archive, _) = flushed(pieces.iter().map(Vec::as_slice), options);
        assert!(decompress(&archive).unwrap() == pieces.concat());
        list(Cursor::new(archive)).unwrap().blocks
    };
    assert_eq!(blocks(&[9, 16_383, 9], &Options::new()), 1);
    assert_eq!(blocks(&[9, 16_384, 9], &Options::new()), 3);
    assert_eq!(blocks(&[16_000; 70], &Options::new()), 2);
    assert_eq!(blocks(&[500; 3], &Options::new().block_size(1024)), 2);
    assert_eq!(blocks(&[9; 3], &Options::new().method(Method::Store)), 3);
}

#[test]
fn every_reader_delivers_the_whole_pieces_of_an_archive_that_is_cut_anywhere() {
    let log = server_log(12, 2);
    let (archive, ends) = flushed(lines(&log), &Options::new());
    for len in 0..archive.len() {
        let (cut, whole) = (&archive[..len], ends.partition_point(|&end| end <= len));
        let (expected, mut streamed, mut split) =
            (lines(&log).take(whole).collect::<Vec<_>>().concat(), Vec::new(), Vec::new());
        assert!(Decoder::new(cut).read_to_end(&mut streamed).is_err());
        let splitting = SplitDecoder::new(Cursor::new(cut), 0..u64::MAX, &Options::new());
        assert!(splitting.and_then(|mut decoder| Ok(decoder.read_to_end(&mut split)?)).is_err());
        assert!([streamed, split, recovered(cut)] == [&expected[..]; 3], "cut at {len}");
        if ends.contains(&len) {
            let missing = ending(Cursor::new(cut), &Options::new()).unwrap().missing;
            assert_eq!(decompress(&[cut, &missing].concat()).unwrap(), expected);
        }
    }
}

#[test]
fn damage_to_a_piece_costs_the_rest_of_its_block_and_no_other() {
    let (log, next) = (server_log(12, 2), prose(20_000, 1));
    let (archive, ends) = flushed(lines(&log).chain([&next[..]]), &Options::new().level(1));
    for (at, bit) in (ends[0]..ends[11]).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
        let mut damaged = archive.clone();
        damaged[at] ^= 1 << bit;
        let before = lines(&log).take(ends.partition_point(|&end| end <= at)).collect::<Vec<_>>().concat();
        assert!(decompress(&damaged).is_err(), "bit {bit} of {at}");
        assert!(recovered(&damaged) == [before, next.clone()].concat(), "bit {bit} of {at}");
    }
}

#[test]
fn pieces_that_hold_archives_are_recovered_as_they_are() {
    let inner: Vec<Vec<u8>> = (0..5).map(|seed| compress(&noise(300, seed)).unwrap()).collect();
    let (archive, _) = flushed(inner.iter().map(Vec::as_slice), &Options::new());
    assert!(recovered(&archive) == inner.concat());
}

#[test]
fn pieces_draw_on_a_dictionary() {
    let (log, dictionary) = (server_log(20, 2), Dictionary::from_content(server_log(300, 3)));
    let options = Options::new().dictionary(&dictionary);
    let (archive, _) = flushed(lines(&log), &options);
    assert!(decompress_with(&archive, &options).unwrap() == log);
    assert!(archive.len() < flushed(lines(&log), &Options::new()).0.len());
    assert!(matches!(decompress(&archive), Err(Error::MissingDictionary { .. })));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    #[test]
    fn any_flushes_can_be_sought_in_and_stay_within_the_bound(
        lens in vec(prop_oneof![0..80_usize, 400..700_usize, 16_000..17_000_usize], 0..12),
        block_size in 1024..40_000_usize,
        start: prop::sample::Index,
    ) {
        let pieces: Vec<Vec<u8>> = lens.iter().map(|&len| if len % 3 == 0 { noise(len, 1) } else { prose(len, 2) }).collect();
        let (options, data) = (Options::new().level(1).block_size(block_size), pieces.concat());
        let (archive, _) = flushed(pieces.iter().map(Vec::as_slice), &options);
        prop_assert!(archive.len() as u64 <= max_archive_len(data.len() as u64, &options).unwrap() + 39 * lens.len() as u64);
        let (start, mut rest) = (start.index(data.len() + 1), Vec::new());
        SeekableDecoder::new(Cursor::new(&archive)).unwrap().copy_range(start as u64..u64::MAX, &mut rest).unwrap();
        prop_assert!(rest == data[start..] && recovered(&archive) == data);
    }
}
