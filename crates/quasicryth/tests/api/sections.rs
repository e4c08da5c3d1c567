//! Frames of sections, as every reader of contents meets them.

use std::io::{Cursor, Read};

use qc_format::{FrameReader, sections};
use quasicryth::{
    Decoder, Error, Options, PushDecoder, SeekableDecoder, SplitDecoder, add_index, compress_with,
    decompress, ending, list, max_archive_len, recover,
};

use crate::samples::{noise, server_log};

fn options() -> Options {
    Options::new().level(1).block_size(2048)
}

fn indexed(archive: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    add_index(Cursor::new(archive), &mut output, &options()).unwrap();
    output
}

fn check(archive: &[u8]) -> Result<(), Error> {
    Ok(Decoder::new(archive).check_sections().read_to_end(&mut Vec::new()).map(drop)?)
}

#[test]
fn every_reader_passes_over_sections_of_any_kind() {
    let header = sections::Header { kind: 200, sections_len: sections::section(b"later").len() as u64 };
    let unknown = [header.to_bytes(), sections::section(b"later"), header.trailer()].concat();
    for last_len in [0, 9, 100] {
        let (first, last) = (server_log(200, 1), server_log(last_len, 2));
        let [one, two] = [&first, &last].map(|data| compress_with(data, &options().index(true)).unwrap());
        let (archive, data) =
            ([&unknown[..], &one, &[0; 3], &unknown, &two].concat(), [first, last].concat());
        assert!(decompress(&archive).unwrap() == data && check(&archive).is_ok());
        let (mut sought, mut split, mut recovered) = (Vec::new(), Vec::new(), Vec::new());
        SeekableDecoder::new(Cursor::new(&archive)).unwrap().read_to_end(&mut sought).unwrap();
        for start in (0..archive.len() as u64).step_by(300) {
            SplitDecoder::new(Cursor::new(&archive), start..start + 300, &options())
                .unwrap()
                .read_to_end(&mut split)
                .unwrap();
        }
        assert!(!recover(Cursor::new(&archive), &mut recovered, &options()).unwrap().is_damaged);
        assert!([sought, split, recovered] == [&data[..]; 3]);
        let listing = list(Cursor::new(&archive)).unwrap();
        assert_eq!((listing.frames, listing.archive_bytes), (2, archive.len() as u64));
        assert_eq!(qc_format::read_index(Cursor::new(&archive)).unwrap().len() as u64, listing.blocks);
        assert!(ending(Cursor::new(&archive), &options()).unwrap().missing.is_empty());
    }
    let mut unread = &unknown[..];
    assert!(
        FrameReader::open(&mut unread).unwrap().next_header(&mut unread).unwrap().is_none()
            && unread.is_empty()
    );
}

#[test]
fn a_reader_of_one_frame_takes_its_sections_or_leaves_them_to_the_next() {
    let (first, second) = (server_log(100, 1), server_log(5, 2));
    let [one, two] = [&first, &second].map(|data| compress_with(data, &options().index(true)).unwrap());
    let joined = [&one[..], &two].concat();
    let mut unread = &joined[..];
    for expected in [&first[..], &second, &[]] {
        let mut contents = Vec::new();
        Decoder::new(&mut unread).single_frame().read_to_end(&mut contents).unwrap();
        assert!(contents == expected);
    }
    let mut decoder = PushDecoder::new(&options()).single_frame();
    decoder.push(&joined).unwrap();
    while let len @ 1.. = decoder.pending().unwrap().unwrap().len() {
        decoder.consume(len);
    }
    assert_eq!(decoder.unused(), two);
}

#[test]
fn an_index_is_added_to_blocks_as_they_are_and_replaces_any_other() {
    let [first, second] = [1, 2].map(|seed| compress_with(&server_log(200, seed), &options()).unwrap());
    let once = indexed(&first);
    assert!(once.starts_with(&first) && indexed(&once) == once);
    assert_eq!(list(Cursor::new(&once)).unwrap().index_bytes as usize, once.len() - first.len());
    let foreign = [&second[..], &once[first.len()..]].concat();
    assert!(check(&foreign).unwrap_err().to_string().contains("belongs to other blocks"));
    assert_eq!(indexed(&foreign), indexed(&second));
    let longer = indexed(&[&once[..], &second].concat());
    assert!(longer.starts_with(&[&first[..], &second].concat()) && check(&longer).is_ok());
    assert!(matches!(
        add_index(Cursor::new(&first[..first.len() - 1]), Vec::new(), &options()),
        Err(Error::Truncated)
    ));
}

#[test]
fn damage_to_an_index_is_found_by_checking_and_loses_no_contents() {
    let data = server_log(60, 1);
    let plain = compress_with(&data, &options()).unwrap();
    let archive = indexed(&plain);
    for at in plain.len()..archive.len() {
        let (mut damaged, mut recovered) = (archive.clone(), Vec::new());
        damaged[at] ^= 1 << (at % 8);
        assert!(check(&damaged).is_err() && (at == plain.len() || check(&archive[..at]).is_err()), "at {at}");
        if at >= plain.len() + sections::HEADER_BYTES as usize {
            assert!(decompress(&damaged).unwrap() == data);
        }
        recover(Cursor::new(&damaged), &mut recovered, &options()).unwrap();
        assert!(recovered == data && indexed(&damaged) == archive, "at {at}");
    }
}

#[test]
fn the_bound_on_an_archive_counts_its_index() {
    let letters: Vec<u8> =
        noise(50_000, 1).iter().map(|&byte| if byte < 2 { b'\n' } else { byte | 0x80 }).collect();
    for (data, block_size) in
        [(&letters[..0], 1024), (&letters[..], 1024), (&letters[..], 1 << 20), (&noise(9000, 1), 1024)]
    {
        let options = options().block_size(block_size).index(true);
        assert!(
            compress_with(data, &options).unwrap().len() as u64
                <= max_archive_len(data.len() as u64, &options).unwrap()
        );
    }
}
