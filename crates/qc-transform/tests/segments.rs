//! Surveying, splitting and joining.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_transform::{Dna, Kind, Segments, Survey, join, novel_bytes};

fn noise(len: usize, seed: u64) -> Vec<u8> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), next).skip(2).map(|state| (state >> 56) as u8).take(len).collect()
}

fn letters(len: usize, seed: u64, alphabet: &[u8]) -> Vec<u8> {
    noise(len, seed).iter().map(|&byte| alphabet[usize::from(byte) % alphabet.len()]).collect()
}

fn piece((kind, len, seed): (u8, usize, u64)) -> Vec<u8> {
    match kind {
        0 => noise(len, seed),
        1 => letters(len, seed, b"the quick fox,\n"),
        2 => letters(len, seed, b"0123456789abcdef").chunks(64).collect::<Vec<_>>().join(&b"\r\n"[..]),
        3 => letters(len, seed, b"ACGT"),
        4 => letters(len / 2, seed, b"in a word").iter().flat_map(|&byte| [byte, 0]).collect(),
        6 => letters(len / 4, seed, b"in a word").iter().flat_map(|&byte| [0, 0, 0, byte]).collect(),
        _ => letters(len, seed, b"\0\x01\x02\x80"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn any_mixture_comes_back(pieces in vec((0..7_u8, 0..24_000_usize, 0..2_u64), 0..6), is_packed: bool) {
        let data: Vec<u8> = pieces.into_iter().flat_map(piece).collect();
        let dna = if is_packed { Dna::Packed } else { Dna::Unpacked };
        let (recipe, streams) = Segments::find(&data, &Survey::new(&data), dna).split();
        prop_assert!(join(&recipe, streams.each_ref().map(Vec::as_slice), data.len()).unwrap() == data);
    }

    #[test]
    fn any_recipe_gives_an_error_or_the_announced_length(recipe in vec(0..52_u8, 0..12), len in 0..60_usize) {
        prop_assert!(join(&recipe, [&[7; 50]; 4], len).ok().is_none_or(|data| data.len() == len));
    }
}

#[test]
fn text_binary_and_noise_are_told_apart() {
    let kinds = [1, 5, 0].map(|kind| Survey::new(&piece((kind, 50_000, 1))).kind());
    assert_eq!(kinds, [Kind::Text, Kind::Binary, Kind::Noise]);
}

#[test]
fn noise_that_repeats_in_short_pieces_is_not_noise() {
    let pool = noise(100_000, 1);
    let again: Vec<u8> = pool.chunks(500).rev().flatten().copied().collect();
    let data = [pool, again].concat();
    assert_eq!((Survey::new(&data).kind(), novel_bytes(&data)), (Kind::Binary, data.len()));
}

#[test]
fn a_long_repeat_is_not_novel() {
    assert_eq!(novel_bytes(&noise(100_000, 1).repeat(3)), 100_000);
}

#[test]
fn a_copy_from_before_the_start_is_named() {
    let error = join(&[0, 3, 4, 5, 9], [b"abc"; 4], 8).unwrap_err();
    assert_eq!(error.to_string(), "the copy's distance is 9, outside the limits of 1 to 3");
}
