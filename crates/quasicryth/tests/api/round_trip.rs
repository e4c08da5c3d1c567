use std::io::Write;

use proptest::collection::vec;
use proptest::prelude::*;
use quasicryth::{
    Encoder, Error, Options, compress, compress_with, decompress, decompress_with, max_archive_len,
};

use crate::samples::{image, noise, prose, records};

fn size(data: &[u8]) -> usize {
    let archive = compress(data).unwrap();
    assert!(decompress(&archive).unwrap() == data);
    archive.len()
}

fn mixture() -> impl Strategy<Value = Vec<u8>> {
    let part = (0..4_usize, 0..6000_usize, 0..4_u64)
        .prop_map(|(kind, len, seed)| [prose, records, noise, |len, _| vec![0; len]][kind](len, seed));
    vec(part, 0..4).prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn the_archive_depends_on_no_thread_count_processor_or_write_size(
        data in mixture(), level in 0..=9_u8, block_size in 1024..20_000_usize, write_size in 1..5000_usize,
    ) {
        let options = Options::new().level(level).block_size(block_size);
        let archive = compress_with(&data, &options.clone().threads(1)).unwrap();
        let other = options.threads(3).simd(false);
        let mut encoder = Encoder::with_options(Vec::new(), &other).unwrap();
        data.chunks(write_size).for_each(|chunk| encoder.write_all(chunk).unwrap());
        prop_assert!(encoder.finish().unwrap() == archive);
        prop_assert!(decompress(&archive).unwrap() == data && decompress_with(&archive, &other).unwrap() == data);
    }

    #[test]
    fn no_archive_is_longer_than_its_bound(
        pieces in vec((0..3_usize, 0..2500_usize), 0..8), level in 0..=9_u8, block_size in 1024..3000_usize,
    ) {
        let noisy_image = |len: usize| [format!("P5 1 {len} 255 ").into_bytes(), noise(len, 2)].concat();
        let piece = |(kind, len): (usize, usize)| [noisy_image(len), noise(len, 1), image(len / 50, 9)][kind].clone();
        let data: Vec<u8> = pieces.into_iter().flat_map(piece).collect();
        for options in [Options::new().level(level), Options::new().level(level).block_size(block_size)] {
            let bound = max_archive_len(data.len() as u64, &options).unwrap();
            prop_assert!(compress_with(&data, &options).unwrap().len() as u64 <= bound);
        }
    }
}

#[test]
fn the_bound_is_close_and_never_overflows() {
    let bound = |len: u64| max_archive_len(len, &Options::new()).unwrap();
    assert_eq!([bound(0), bound(1000), bound(u64::MAX)], [40, 1079, u64::MAX]);
    assert!(bound(1 << 30) < (1 << 30) + (1 << 30) / 10_000);
}

#[test]
fn text_shrinks_in_one_lane_and_in_many() {
    for len in [100_000, 2_000_000] {
        assert!(size(&prose(len, 1)) < len / 6);
    }
}

#[test]
fn large_blocks_come_back_in_order_from_several_threads() {
    let (data, options) = (
        [prose(900_000, 1), noise(300_000, 2), records(500_000, 3)].concat(),
        Options::new().block_size(100_000).threads(4),
    );
    assert!(decompress_with(&compress_with(&data, &options).unwrap(), &options).unwrap() == data);
}

#[test]
fn binary_records_and_runs_shrink() {
    assert!(size(&records(400_000, 1)) < 100_000);
    assert!(size(&vec![0; 3_000_000]) < 1000);
    assert!(size(&vec![b'a'; 3_000_000]) < 1000);
}

#[test]
fn nothing_grows_by_more_than_32_bytes_and_a_ten_thousandth() {
    for len in [0, 1, 2, 7, 8, 9, 100, 5000, 16_384, 1_000_000, 40_000_000] {
        assert!(size(&noise(len, 1)) <= len + 32 + len / 10_000, "{len}");
    }
}

#[test]
fn repeated_noise_is_not_mistaken_for_incompressible() {
    assert!(size(&noise(100_003, 1).repeat(4)) < 130_000);
}

#[test]
fn options_out_of_range_are_refused() {
    for options in [Options::new().level(10), Options::new().block_size(0)] {
        assert!(matches!(compress_with(b"", &options), Err(Error::InvalidOption(_))));
    }
}

#[test]
fn every_level_shrinks_text_records_and_runs() {
    for level in 0..=9 {
        for (data, times) in [(prose(700_000, 1), 5), (records(200_000, 1), 3), (vec![b'a'; 300_000], 300)] {
            let archive = compress_with(&data, &Options::new().level(level)).unwrap();
            assert!(
                archive.len() * times < data.len(),
                "level {level} gives {} of {}",
                archive.len(),
                data.len()
            );
            assert!(decompress(&archive).unwrap() == data);
        }
    }
}

#[test]
fn short_inputs_beyond_ascii_shrink_at_every_level() {
    for level in 0..=9 {
        for data in [records(2000, 1), "Съешь же ещё этих мягких булок. ".repeat(9).into_bytes()]
        {
            let archive = compress_with(&data, &Options::new().level(level)).unwrap();
            assert!(
                archive.len() < data.len() / 2,
                "level {level} gives {} of {}",
                archive.len(),
                data.len()
            );
        }
    }
}
