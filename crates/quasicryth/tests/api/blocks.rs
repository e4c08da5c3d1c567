//! Where blocks end.

use std::io::Write;

use quasicryth::{Encoder, Error, Options, compress_with, decompress, list_plans};

use crate::samples::{edited, noise, prose};

const MIB: usize = 1 << 20;

fn lengths(archive: &[u8]) -> Vec<usize> {
    let listing = list_plans(std::io::Cursor::new(archive), &Options::new()).unwrap();
    listing.plans.iter().map(|block| block.original_bytes as usize).collect()
}

fn blocks(data: &[u8], options: &Options) -> Vec<usize> {
    let archive = compress_with(data, options).unwrap();
    assert!(decompress(&archive).unwrap() == data);
    lengths(&archive)
}

#[test]
fn the_last_blocks_are_evened_out_for_two_threads() {
    let (data, options) = (noise(50 * MIB, 1), Options::new().level(1));
    let cases: [(usize, &[usize]); 6] = [
        (6, &[6]),
        (10, &[5, 5]),
        (20, &[10, 10]),
        (34, &[16, 16, 2]),
        (44, &[16, 16, 6, 6]),
        (50, &[16, 16, 9, 9]),
    ];
    for (len, expected) in cases {
        let found: Vec<usize> = blocks(&data[..len * MIB], &options).iter().map(|len| len / MIB).collect();
        assert_eq!(found, expected);
    }
    assert_eq!(blocks(&data[..20 * MIB], &options.block_size(16 * MIB)), [16 * MIB, 4 * MIB]);
}

#[test]
fn threads_and_the_sizes_of_writes_do_not_move_the_cuts() {
    let (data, options) = (noise(17 * MIB + 1, 1), Options::new().level(1));
    let mut encoder = Encoder::with_options(Vec::new(), &options.clone().threads(1)).unwrap();
    data.chunks(77_777).for_each(|chunk| encoder.write_all(chunk).unwrap());
    assert!(encoder.finish().unwrap() == compress_with(&data, &options.threads(3)).unwrap());
}

#[test]
fn a_flush_writes_a_held_block_too() {
    let data = noise(17 * MIB, 1);
    let mut encoder = Encoder::with_options(Vec::new(), &Options::new().level(1)).unwrap();
    encoder.write_all(&data).and_then(|()| encoder.flush()).unwrap();
    assert!(encoder.get_ref().len() > data.len());
}

#[test]
fn halves_with_much_in_common_stay_together() {
    assert_eq!(blocks(&edited(&noise(5 * MIB, 1), 10 * MIB, 500), &Options::new().level(1)), [10 * MIB]);
}

#[test]
fn a_long_window_finds_short_repeats_beyond_a_block() {
    let first = prose(MIB, 1);
    let revised = &edited(&first, 2 * MIB, 2000)[MIB..];
    let before = [first, noise(20 * MIB, 1)].concat();
    let size = |data: &[u8], options: &Options| compress_with(data, options).unwrap().len();
    let (data, long) = ([&before, revised].concat(), Options::new().level(1).long(25));
    assert_eq!(blocks(&data, &long), [data.len()]);
    let added = size(&data, &long) - size(&before, &long);
    assert!(4 * added < size(revised, &long), "{added}");
    assert!(matches!(compress_with(b"", &Options::new().long(32)), Err(Error::InvalidOption(_))));
}
