use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use proptest::collection::vec;
use proptest::prelude::*;
use quasicryth::*;

use crate::samples::{noise, prose};

fn in_small_blocks(data: &[u8]) -> Vec<u8> {
    compress_with(data, &Options::new().block_size(1024)).unwrap()
}

struct Metered<'count>(Cursor<Vec<u8>>, &'count Cell<usize>);

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|len| self.1.set(self.1.get() + len))
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

fn seek_from() -> impl Strategy<Value = SeekFrom> {
    prop_oneof![
        (0..9000_u64).prop_map(SeekFrom::Start),
        (-9000..99_i64).prop_map(SeekFrom::End),
        (-3000..3000_i64).prop_map(SeekFrom::Current)
    ]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn it_behaves_as_a_cursor_over_the_contents(
        frames in vec((prop_oneof![Just(0), 1..4000_usize], 0..700_usize), 1..4),
        moves in vec((seek_from(), 0..2500_u64), 1..8),
    ) {
        let (mut archive, mut data) = (Cursor::new(b"prefix".to_vec()), Cursor::new(Vec::new()));
        for (seed, (len, padding)) in (0..).zip(frames) {
            data.get_mut().extend(prose(len, seed));
            archive.get_mut().extend([in_small_blocks(&prose(len, seed)), vec![0; padding]].concat());
        }
        archive.set_position(6);
        prop_assert!(qc_format::read_index(archive.clone()).is_ok());
        let mut decoder = SeekableDecoder::new(archive).unwrap();
        prop_assert_eq!(decoder.original_len(), data.get_ref().len() as u64);
        for (to, len) in moves {
            prop_assert_eq!(decoder.seek(to).ok(), data.seek(to).ok());
            let (mut copied, mut read, mut expected) = (Vec::new(), Vec::new(), Vec::new());
            let copied_len = decoder.copy_range(data.position()..data.position() + len, &mut copied).unwrap();
            decoder.by_ref().take(len).read_to_end(&mut read).unwrap();
            data.by_ref().take(len).read_to_end(&mut expected).unwrap();
            prop_assert!(read == expected && copied == expected && copied_len == expected.len() as u64);
        }
    }
}

#[test]
fn a_short_range_reads_the_index_and_one_block() {
    let (data, bytes_read) = (noise(1 << 20, 1), Cell::new(0));
    let archive = compress_with(&data, &Options::new().block_size(1 << 14)).unwrap().repeat(2);
    let mut part = Vec::new();
    let mut decoder = SeekableDecoder::new(Metered(Cursor::new(archive), &bytes_read)).unwrap();
    decoder.copy_range(1_500_000..1_500_010, &mut part).unwrap();
    assert_eq!(part, data[1_500_000 - (1 << 20)..][..10]);
    assert!(bytes_read.get() < 20_000, "{bytes_read:?}");
}

#[test]
fn damage_fails_only_the_reads_that_touch_it() {
    let data = noise(3072, 1);
    let mut archive = in_small_blocks(&data);
    archive[1500] ^= 1;
    let mut decoder = SeekableDecoder::new(Cursor::new(archive)).unwrap();
    for (start, is_intact) in [(0, true), (1024, false), (2048, true), (2047, false)] {
        let mut byte = [0];
        let read = decoder.seek(SeekFrom::Start(start)).and_then(|_| decoder.read_exact(&mut byte));
        assert_eq!(read.ok().map(|()| byte[0]), is_intact.then_some(data[start as usize]));
    }
}

#[test]
fn no_flipped_bit_or_cut_gives_wrong_bytes() {
    let data = [noise(2100, 1), noise(10, 2)];
    let archive = [in_small_blocks(&data[0]), in_small_blocks(&data[1])].concat();
    let read = |archive: &[u8]| {
        let mut contents = Vec::new();
        SeekableDecoder::new(Cursor::new(archive))?.copy_range(0..u64::MAX, &mut contents).map(|_| contents)
    };
    for at in 0..archive.len() {
        assert!(
            read(&archive[..at])
                .map_or_else(|error| matches!(error, Error::Truncated), |read| read == data[0])
        );
        let mut damaged = archive.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(read(&damaged).is_err(), "at {at}");
    }
}

#[test]
fn listing_counts_without_decoding() {
    let mut archive = [in_small_blocks(&prose(3000, 1)), vec![0; 9], in_small_blocks(&noise(99, 1))].concat();
    archive[60] ^= 1;
    let Listing { archive_bytes, original_bytes, frames, blocks, methods, .. } =
        list(Cursor::new(&archive)).unwrap();
    assert_eq!((archive_bytes, original_bytes, frames, blocks), (archive.len() as u64, 3099, 2, 4));
    assert_eq!(methods, [Method::Store, Method::Mix]);
    assert!(matches!(list(Cursor::new(&archive[..100])), Err(Error::Truncated)));
}

#[cfg(feature = "qm56")]
#[test]
fn qm56_is_one_more_block() {
    let paper = qm56::compress(b"two ", qm56::TilingMode::Fib).unwrap();
    let archive = [compress(b"one ").unwrap(), paper, compress(b"three").unwrap()].concat();
    let (mut part, mut whole) = (Vec::new(), Vec::new());
    SeekableDecoder::new(Cursor::new(&archive)).unwrap().copy_range(5..10, &mut part).unwrap();
    let recovery = recover(Cursor::new(&archive), &mut whole, &Options::new()).unwrap();
    assert_eq!((&part[..], &whole[..], recovery.is_damaged), (&b"wo th"[..], &b"one two three"[..], false));
    assert_eq!(list(Cursor::new(&archive)).unwrap().qm56_frames, 1);
}
