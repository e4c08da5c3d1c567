use qc_format::{Block, FrameReader, FrameWriter, MAX_BLOCK_BYTES};
use quasicryth::{Error, Method, Options, compress_with, decompress, decompress_with};

use crate::samples::{image, noise, prose, readings, records, utf16};

/// Each method, each model of `mix`, blocks that are split, and a frame with an index.
fn small_archives() -> Vec<Vec<u8>> {
    let (text, wide) = (prose(180, 1).repeat(4), utf16(&prose(200, 1), u16::to_le_bytes));
    let level = |level| Options::new().level(level);
    [
        ([vec![b'a'; 1024], records(100, 1), vec![0; 924], noise(20, 1)].concat(), level(6).block_size(1024)),
        (text.clone(), level(0).method(Method::Phrase)),
        (text.clone(), level(2).method(Method::Phrase)),
        (text.clone(), level(6).method(Method::Mix)),
        (text.clone(), level(7).method(Method::Mix)),
        (prose(300, 1), level(3)),
        (prose(300, 1), level(6)),
        (prose(300, 1), level(9)),
        (noise(20, 1), level(6)),
        (text, level(6).method(Method::Ppm)),
        (wide.clone(), level(1).method(Method::Phrase)),
        (wide, level(4).method(Method::Mix)),
        (readings(70, 1), level(1)),
        (readings(70, 1), level(6)),
        (readings(70, 1), level(7)),
        (image(16, 16), level(6).method(Method::Srlz)),
    ]
    .map(|(data, options)| compress_with(&data, &options).unwrap())
    .into()
}

fn first_block(mut archive: &[u8]) -> Block {
    let header = FrameReader::open(&mut archive).unwrap().next_header(&mut archive).unwrap();
    header.unwrap().read_payload(archive).unwrap()
}

/// An archive with a valid header CRC and end record around `block`, so that it reaches its decoder.
fn archive_of(block: Block) -> Vec<u8> {
    let (mut archive, mut frame) = (Vec::new(), FrameWriter::new());
    frame.write_block(&mut archive, block).and_then(|()| frame.finish(&mut archive)).unwrap();
    archive
}

fn decompress_in_200_mb(archive: &[u8]) -> Result<Vec<u8>, Error> {
    decompress_with(archive, &Options::new().memory_limit(200_000_000))
}

#[test]
fn the_small_archives_have_every_method() {
    let methods: Vec<u8> =
        small_archives().iter().map(|archive| first_block(archive).header.method).collect();
    assert_eq!(methods, [9, 11, 11, 1, 1, 8, 9, 10, 0, 3, 7, 7, 7, 7, 7, 4]);
}

#[test]
fn every_truncation_says_so() {
    for archive in small_archives() {
        for len in 0..archive.len() {
            assert!(matches!(decompress(&archive[..len]), Err(Error::Truncated)), "at {len}");
        }
    }
}

#[test]
fn every_flipped_bit_is_an_error() {
    for archive in small_archives() {
        for bit in 0..8 * archive.len() {
            let mut damaged = archive.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(decompress(&damaged).is_err(), "bit {bit}");
        }
    }
}

#[test]
fn any_flipped_parameter_gives_an_error_or_the_original() {
    for block in small_archives().iter().map(|archive| first_block(archive)) {
        let original = decompress(&archive_of(block.clone())).unwrap();
        for bit in 0..8 * block.header.params.len() {
            let mut altered = block.clone();
            altered.header.params[bit / 8] ^= 1 << (bit % 8);
            assert!(decompress_in_200_mb(&archive_of(altered)).ok().is_none_or(|data| data == original));
        }
    }
}

#[test]
fn a_tiny_archive_cannot_claim_a_huge_block() {
    let mut block = first_block(&small_archives()[3]);
    block.header.original_len = MAX_BLOCK_BYTES;
    block.payload.resize(MAX_BLOCK_BYTES / qc_format::MAX_EXPANSION, 0);
    let archive = archive_of(block);
    assert!(matches!(decompress_in_200_mb(&archive[..100]), Err(Error::MemoryLimit { .. })));
    assert!(matches!(decompress(&archive[..100]), Err(Error::Truncated)));
}

#[test]
fn a_tiny_archive_that_asks_for_huge_tables_is_refused() {
    let (mut block, mut model) = (first_block(&small_archives()[3]), qc_mix::SoftmaxParams::default());
    model.slot_bits = 25;
    block.header.params.splice(1.., model.to_bytes());
    let error = decompress(&archive_of(block)).unwrap_err();
    assert!(error.to_string().contains("the table size for so short a block is 25"), "{error}");
}
