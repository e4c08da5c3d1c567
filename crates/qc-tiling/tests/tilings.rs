//! Tilings and their hierarchy, against the definitions.

use proptest::prelude::*;
use qc_tiling::{
    DeepPosition, Error, Level, Span, Tile, Tiling, cover, deep_positions, deflate, fibonacci_positions,
};

fn spell(tiling: Tiling, tiles: usize) -> String {
    tiling.tiles().take(tiles).map(|tile| tile.to_string()).collect()
}

/// ⌊k/φ⌋ = ⌊(√(5k²) − k) / 2⌋.
fn floor_golden(k: u64) -> u128 {
    ((5 * u128::from(k).pow(2)).isqrt() - u128::from(k)) / 2
}

#[test]
fn the_golden_tiling_is_the_fibonacci_word_after_an_s() {
    assert_eq!(spell(Tiling::FIBONACCI, 13), "LSLLSLSLLSLLS");
    assert_eq!(spell(Tiling::GOLDEN, 14), "SLSLLSLSLLSLLS");
}

#[test]
fn the_golden_tiling_is_exact_where_it_comes_closest_to_an_integer() {
    let fibonacci = std::iter::successors(Some((2_u64, 3)), |&(a, b)| Some((b, a + b)));
    for k in fibonacci.map(|pair| pair.0).take_while(|&k| k < 1 << 62).flat_map(|k| [k - 1, k]) {
        let is_long = floor_golden(k + 1) > floor_golden(k);
        assert_eq!(Tiling::GOLDEN.skip(k).tiles().next() == Some(Tile::L), is_long, "tile {k}");
    }
}

#[test]
fn the_ends_of_the_range_of_slopes_give_one_letter() {
    assert_eq!(spell(Tiling::with_slope(0.0).unwrap(), 3), "SSS");
    assert_eq!(spell(Tiling::with_slope(1.0).unwrap().at_phase(0.99).unwrap().skip(7), 3), "LLL");
}

#[test]
fn bad_slopes_and_phases_are_named() {
    assert_eq!(Tiling::with_slope(1.5), Err(Error::Slope(1.5)));
    assert!(Tiling::with_slope(f64::NAN).is_err());
    assert!(Tiling::periodic(0, 0).is_err());
    assert_eq!(Tiling::GOLDEN.at_phase(1.0), Err(Error::Phase(1.0)));
}

#[test]
fn eight_words_give_two_triples_a_five_and_an_eight() {
    let mut found: Vec<_> =
        deep_positions(cover(Tiling::FIBONACCI, 8)).map(|at| (at.level.words(), at.start)).collect();
    found.sort();
    assert_eq!(found, [(2, 0), (2, 3), (2, 5), (3, 0), (3, 5), (5, 0), (8, 0)]);
}

proptest! {
    #[test]
    fn periodic_tilings_follow_the_floor_formula(period in 1..200_u64, long in 0..200_u64, skip in 0..1000_u64) {
        let long = long % (period + 1);
        for (k, tile) in (skip..).zip(Tiling::periodic(long, period).unwrap().skip(skip)).take(300) {
            prop_assert_eq!(tile == Tile::L, (k + 1) * long / period > k * long / period);
        }
    }

    #[test]
    fn the_one_pass_hierarchy_is_repeated_deflation(slope in 0.45..0.75, phase in 0.0..1.0, words in 0..1500_usize) {
        let tiling = Tiling::with_slope(slope).unwrap().at_phase(phase).unwrap();
        let mut row: Vec<Span> = cover(tiling, words).collect();
        let mut expected = Vec::new();
        for level in Level::all() {
            prop_assert_eq!(row.iter().try_fold(0, |at, span| (span.start == at).then_some(at + span.words)), Some(words));
            let offers = row.iter().filter(|span| span.tile == Tile::L && span.words == level.words());
            expected.extend(offers.map(|span| DeepPosition { start: span.start, level }));
            row = deflate(row).collect();
        }
        let mut found: Vec<_> = deep_positions(cover(tiling, words)).collect();
        found.sort_by_key(|at| at.level);
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn a_pool_is_the_union_of_its_tilings(slopes in proptest::collection::vec(prop_oneof![0.0..1.0, 0.615..0.621], 1..4), words in 0..2500_usize) {
        let tilings = slopes.iter().map(|&slope| Tiling::with_slope(slope).unwrap());
        let expected: std::collections::HashSet<_> = tilings.clone().flat_map(|tiling| deep_positions(cover(tiling, words))).collect();
        let mut pool = qc_tiling::Pool::new(words);
        tilings.for_each(|tiling| pool.add(tiling.starts()));
        for position in Level::all().flat_map(|level| (0..words + 70).map(move |start| DeepPosition { start, level })) {
            prop_assert_eq!(pool.contains(position), expected.contains(&position));
        }
    }

    #[test]
    fn the_bitmap_of_starts_agrees_with_the_tiles(slope in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0], long in 0..9_u64, short in 1..9_u64, phase in 0.0..1.0) {
        for tiling in [Tiling::with_slope(slope), Tiling::periodic(long, long + short), Tiling::periodic(short, short)] {
            let tiling = tiling.unwrap().at_phase(phase).unwrap();
            let pieces: Vec<u64> = tiling.starts().take(20).collect();
            let starts = (0..20 * 64).filter(|word| pieces[word / 64] >> (word % 64) & 1 == 1);
            prop_assert!(starts.eq(cover(tiling, 20 * 64).map(|span| span.start)));
        }
    }

    #[test]
    fn the_shortcut_for_the_fibonacci_word_agrees(words in 0..3000_usize, row in 0..Level::COUNT) {
        let level = Level::of_row(row).unwrap();
        let offers = deep_positions(cover(Tiling::FIBONACCI, words + 1000));
        let expected = offers.filter(|at| at.level == level && at.start + level.words() <= words).map(|at| at.start);
        prop_assert!(fibonacci_positions(level, words).eq(expected));
    }
}
