//! Logs and tables through the whole library.

use proptest::prelude::*;
use quasicryth::{Method, Options, compress_with, decompress, list_plans};

use crate::samples::{counting, noise, prose, readings, server_log, utf16};

#[track_caller]
fn size(data: &[u8], level: u8) -> usize {
    let archive = compress_with(data, &Options::new().level(level)).unwrap();
    assert!(decompress(&archive).unwrap() == data);
    archive.len()
}

#[test]
fn records_are_much_smaller_than_under_the_codec_alone() {
    for data in [readings(8000, 1), server_log(8000, 1)] {
        for (level, method) in [(1, Method::Phrase), (6, Method::Mix), (7, Method::Mix)] {
            let alone = compress_with(&data, &Options::new().level(level).method(method)).unwrap().len();
            assert!(10 * size(&data, level) < 9 * alone, "level {level}: {} of {alone}", size(&data, level));
        }
    }
}

#[test]
fn records_never_make_a_short_text_larger() {
    for (rows, level) in (1..40).flat_map(|rows| [1, 6].map(|level| (rows, level))) {
        let method = if level == 1 { Method::Phrase } else { Method::Mix };
        for data in [readings(rows, 1), server_log(rows, 1), counting(5 * rows)] {
            let alone = compress_with(&data, &Options::new().level(level).method(method)).unwrap().len();
            // The shortest go straight to the codec of small inputs, which may cost a little.
            assert!(size(&data, level) <= alone + alone / 20 + 1, "{rows} rows at level {level}");
        }
    }
}

#[test]
fn a_table_costs_about_the_same_however_it_is_saved() {
    let plain = String::from_utf8(readings(5000, 1)).unwrap();
    let quoted =
        plain.lines().map(|row| format!("\"{}\"\r\n", row.replace(',', "\";\""))).collect::<String>();
    let commented = plain
        .lines()
        .zip(0..)
        .map(|(row, number)| format!("{row}\n{}", ["\n", "# checked\n"].get(number % 200).unwrap_or(&"")));
    let windows_1252 = plain.chars().map(|letter| letter as u8).collect();
    let saved = [
        format!("\u{feff}Readings\n\n{plain}").into_bytes(),
        quoted.into_bytes(),
        commented.collect::<String>().into_bytes(),
        plain.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows_1252,
    ];
    for level in [1, 6] {
        let limit = size(plain.as_bytes(), level) * 11 / 10;
        for (number, data) in saved.iter().enumerate() {
            assert!(size(data, level) < limit, "form {number} at level {level}");
        }
    }
}

#[test]
fn records_are_found_among_other_data() {
    let (table, around) = (readings(9000, 1), [noise(40_000, 1), prose(20_000, 1)].concat());
    let together = size(&[&around[..], &table, &utf16(&prose(9000, 2), u16::to_le_bytes)].concat(), 6);
    assert!(together < size(&around, 6) + size(&prose(9000, 2), 6) + size(&table, 6) * 11 / 10);
}

#[test]
fn a_listing_shares_the_payload_among_the_columns() {
    let archive = compress_with(&readings(3000, 1), &Options::new()).unwrap();
    let listing = list_plans(archive.as_slice(), &Options::new()).unwrap();
    let block = &listing.plans[0];
    assert_eq!(listing.transforms, ["records"]);
    let dearest = block.columns.iter().max_by_key(|column| column.coded_bytes).unwrap();
    assert_eq!((&dearest.name[..], &dearest.kind[..]), (&b"level"[..], "decimal"));
    let shared: u64 = block.columns.iter().map(|column| column.coded_bytes).sum();
    assert!(block.coded_bytes - shared < 3 * block.columns.len() as u64);
}

#[test]
fn counting_has_no_cliff() {
    for level in [1, 6] {
        let sizes = [300, 9000, 15_000, 16_000, 250_000].map(|lines| size(&counting(lines), level));
        assert!(sizes.iter().all(|&size| size < 200), "{sizes:?}");
    }
}

fn sample(kind: u8, rows: usize, seed: u64) -> Vec<u8> {
    [readings, server_log, |rows, _| counting(rows)][usize::from(kind)](rows, seed)
}

/// What the headers of two plans may differ by.
const SLACK_BYTES: usize = 16;

proptest! {
    #![proptest_config(ProptestConfig::with_cases(18))]

    #[test]
    fn a_longer_input_is_never_much_smaller(kind in 0..3_u8, seed: u32, level in 1..=7_u8) {
        let (data, mut largest) = (sample(kind, 12_000, seed.into()), 0);
        for len in std::iter::successors(Some(data.len()), |len| Some(len * 2 / 3)).take(20).collect::<Vec<_>>().into_iter().rev() {
            let size = size(&data[..len], level);
            prop_assert!(size + size / 20 + SLACK_BYTES >= largest, "{size} at {len}, after {largest}");
            largest = largest.max(size);
        }
    }

    #[test]
    fn a_higher_level_is_never_much_larger(kind in 0..3_u8, seed: u32, doublings in 0..9) {
        let data = sample(kind, 50_usize << doublings, seed.into());
        let sizes: Vec<usize> = (1..=9).map(|level| size(&data, level)).collect();
        for (at, &lower) in sizes.iter().enumerate() {
            prop_assert!(sizes[at..].iter().all(|&higher| higher <= lower + lower / 50 + SLACK_BYTES), "{sizes:?}");
        }
    }
}
