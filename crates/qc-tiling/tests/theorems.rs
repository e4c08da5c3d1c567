//! The paper's theorems and tables, against generated tilings. `docs/theory.md` lists the errata.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_tiling::Tile::{L, S};
use qc_tiling::*;

const PHI: f64 = 1.618_033_988_749_895;
const PERIOD_5: [Tile; 5] = [L, L, S, L, S];

fn prefix(tiling: Tiling, len: usize) -> Vec<Tile> {
    tiling.tiles().take(len).collect()
}

fn longs(word: &[Tile]) -> usize {
    word.iter().filter(|&&tile| tile == L).count()
}

fn irrational() -> impl Strategy<Value = Tiling> {
    let surds = [2_f64.sqrt() - 1.0, 58_f64.sqrt() - 7.0, 13_f64.sqrt() - 3.0]
        .map(|slope| Tiling::with_slope(slope).unwrap());
    (proptest::sample::select([&surds[..], &[Tiling::GOLDEN]].concat()), 0.0..1.0)
        .prop_map(|(tiling, phase)| tiling.at_phase(phase).unwrap())
}

fn word(len: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Tile>> {
    vec(prop_oneof![Just(L), Just(S)], len)
}

proptest! {
    #[test]
    fn an_irrational_slope_has_n_plus_one_factors_and_is_balanced(tiling in irrational(), len in 0..80_usize) {
        let word = prefix(tiling, 4000);
        prop_assert_eq!(factor_complexity(&word, len), len + 1);
        prop_assert_eq!(imbalance(&word, len), len.min(1));
    }

    #[test]
    fn there_are_at_most_three_gaps_and_the_largest_is_the_sum(tiling in irrational(), points in 2..2000_usize) {
        match tiling.gaps(points)[..] {
            [_, _] => {}
            [small, middle, large] => prop_assert!((small + middle - large).abs() < 1e-12),
            ref gaps => prop_assert!(false, "{:?}", gaps),
        }
    }

    #[test]
    fn desubstitution_undoes_substitution(word in word(0..100)) {
        prop_assert_eq!(desubstitute(substitute(word.clone())).collect::<Vec<_>>(), word);
    }

    #[test]
    fn a_periodic_tiling_collapses_where_its_endless_repetition_does(period in word(1..16)) {
        let mut row = period.repeat(40);
        for level in 0..=collapse_level(&period) {
            let middle = &row[row.len() / 4..3 * row.len() / 4];
            prop_assert_eq!(middle.contains(&L) != middle.contains(&S), level == collapse_level(&period));
            row = desubstitute(row).collect();
        }
    }
}

#[test]
fn the_measures_tell_other_words_apart() {
    assert_eq!(factor_complexity(&PERIOD_5.repeat(20), 30), 5);
    assert_eq!(imbalance(&[L, L, S, S], 2), 2);
    assert_eq!(Tiling::GOLDEN.gaps(6).len(), 3);
    assert_eq!(Tiling::periodic(3, 5).unwrap().gaps(50), [0.2]);
}

#[test]
fn the_fibonacci_word_is_the_fixed_point_of_the_substitution() {
    assert!(substitute(Tiling::FIBONACCI).take(10_000).eq(prefix(Tiling::FIBONACCI, 10_000)));
}

/// Erratum: every row has slope 1/φ again, not 1/φ^(k+1).
#[test]
fn the_golden_tiling_does_not_collapse_to_depth_25() {
    for phase in [0.0, 0.25, 0.9] {
        let mut row = prefix(Tiling::GOLDEN.at_phase(phase).unwrap(), 8_000_000);
        for depth in 0..=25 {
            assert!(
                (longs(&row) as f64 - row.len() as f64 / PHI).abs() < 3.0 && row.len() > 30,
                "depth {depth}"
            );
            // The tiles at either end may be parts of larger ones that the prefix cut.
            row = desubstitute(row).skip(1).collect();
            row.pop();
        }
    }
}

/// Erratum: not collapsing is true of every irrational slope, not of 1/φ alone.
#[test]
fn another_irrational_slope_does_not_collapse_either() {
    let mut row = prefix(Tiling::with_slope(2_f64.sqrt() - 1.0).unwrap(), 4_000_000);
    for _ in 0..25 {
        row = desubstitute(row).collect();
        assert!(longs(&row) > 5 && row.len() - longs(&row) > 5);
    }
}

/// Erratum: the paper's table has one L and two S at level 2.
#[test]
fn period_5_collapses_at_level_3() {
    let mut row = PERIOD_5.repeat(1000);
    for expected in [(3, 2), (2, 1), (1, 1), (1, 0), (0, 1)] {
        let per_period = |count: usize| (count + 500) / 1000;
        assert_eq!((per_period(longs(&row)), per_period(row.len() - longs(&row))), expected);
        row = desubstitute(row).collect();
    }
    assert_eq!(collapse_level(&PERIOD_5), 3);
    assert_eq!(position_counts(cover(PERIOD_5.into_iter().cycle(), 8000))[4..], [0; 6]);
}

/// Erratum: the bound ⌈log_φ p⌉ is 10 here.
#[test]
fn a_period_can_outlast_the_logarithmic_bound() {
    assert_eq!(collapse_level(&prefix(Tiling::periodic(1, 100).unwrap(), 100)), 99);
}

/// Erratum: a level of F(m) words has W/φ^(m−1) positions; equation 18 is short by a factor φ.
#[test]
fn every_level_covers_close_to_phi_over_root_5() {
    let words = 3_000_000;
    let counts = position_counts(cover(Tiling::GOLDEN, words));
    for (level, count) in Level::all().zip(counts) {
        assert!((count as f64 - words as f64 / PHI.powi(level.row() as i32 + 2)).abs() < 2.0);
        let coverage = (count * level.words()) as f64 / words as f64;
        assert!((coverage - PHI / 5_f64.sqrt()).abs() < 0.05 / 2_f64.powi(level.row() as i32), "{level:?}");
    }
}

#[test]
fn a_tile_scores_for_its_longest_known_phrase() {
    // L S L L S: the first tile offers 8 words, the third 2 and the fourth 3.
    let row = || cover(Tiling::FIBONACCI, 8);
    assert_eq!(score(row(), |_, _| true), 100 + 3 + 10 + 20 + 3);
    assert_eq!(score(row(), |_, words| words <= 2), 10 + 3 + 10 + 10 + 3);
    assert_eq!(score(row(), |start, words| (start, words) == (0, 5)), 50);
}

#[test]
fn the_search_takes_what_complements_and_stops() {
    let base = [0.0, 0.5].map(|phase| Tiling::with_slope(0.618).unwrap().at_phase(phase).unwrap());
    let triples =
        complementary_slopes(&base, &[0.618, 0.95, 0.502], 5, 20_000, |_, words| words == 3).unwrap();
    assert_eq!(triples.iter().map(|choice| choice.slope).collect::<Vec<_>>(), [0.502, 0.95]);
    assert!(triples[0].gain > triples[1].gain);
    let long = complementary_slopes(&base, &[0.502, 0.619], 5, 20_000, |_, words| words == 21).unwrap();
    assert_eq!(long.iter().map(|choice| choice.slope).collect::<Vec<_>>(), [0.619]);
    assert!(complementary_slopes(&base, &[2.0], 1, 10, |_, _| true).is_err());
}
