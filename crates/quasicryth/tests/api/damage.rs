use quasicryth::{Error, Options, compress_with, decompress};

use crate::samples::{noise, prose, records};

fn small_archives() -> Vec<Vec<u8>> {
    let data = [prose(1024, 1), records(1024, 1), noise(20, 1)].concat();
    vec![compress_with(&data, &Options::new().block_size(1024)).unwrap()]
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
