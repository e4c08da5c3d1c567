//! The paper's theorems about tilings, against generated ones. `docs/papers/theory.md` gives the verdicts.

mod random;

use proptest::collection::vec;
use proptest::prelude::*;
use qc_tiling::Tile::{L, S};
use qc_tiling::*;

use crate::random::Random;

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

/// Against Corollary 8: slope √2 − 1 has both tiles, and the fewest factors, in every row.
#[test]
fn another_irrational_slope_does_not_collapse_either() {
    let mut row = prefix(Tiling::with_slope(2_f64.sqrt() - 1.0).unwrap(), 4_000_000);
    for depth in 1..=25 {
        row = desubstitute(row).collect();
        assert!(longs(&row) > 5 && row.len() - longs(&row) > 5);
        // The ends of a row show where the prefix was cut.
        let middle = &row[row.len() / 4..][..(row.len() / 2).min(1000)];
        assert_eq!([3, 8].map(|len| factor_complexity(middle, len)), [4, 9], "depth {depth}");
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

/// Theorem 5, for the rotation that makes a tiling: tile k is L if its point lies in an arc as long as the slope.
#[test]
fn an_irrational_rotation_visits_each_arc_in_proportion_to_its_length() {
    const POINTS: usize = 100_000;
    const ARCS: usize = 20;
    let worst_excess = |slope: f64| {
        let mut visits = [0_usize; ARCS];
        (0..POINTS).for_each(|k| visits[((k as f64 * slope).fract() * ARCS as f64) as usize] += 1);
        visits.iter().map(|visits| visits.abs_diff(POINTS / ARCS)).max().unwrap()
    };
    for slope in [1.0 / PHI, 2_f64.sqrt() - 1.0, 13_f64.sqrt() - 3.0] {
        assert!(worst_excess(slope) < 10, "{slope}");
        let word = prefix(Tiling::with_slope(slope).unwrap(), POINTS);
        assert!((longs(&word) as f64 - slope * POINTS as f64).abs() < 1.0);
    }
    assert!(worst_excess(0.6) >= POINTS / ARCS);
}

/// Against Theorem 7: a random word, substituted often enough, is as simple as the Fibonacci word at every level.
#[test]
fn a_word_that_is_not_sturmian_can_have_as_few_factors_at_every_level() {
    let mut random = Random::new();
    let seed: Vec<Tile> = (0..40).map(|_| [L, S][random.below(2)]).collect();
    let word = (0..12).fold(seed, |word, _| substitute(word).collect());
    for level in Level::all() {
        assert_eq!(factor_complexity(&word, level.words()), level.words() + 1);
    }
    assert!((1..3000).any(|len| imbalance(&word, len) > 1));
}

/// Corollary 10 and Theorem 12, where each position is a hit with the same chance.
#[test]
fn hits_are_the_positions_times_the_hit_rate() {
    const ONE_IN: usize = 4;
    let (words, mut random) = (2_000_000, Random::new());
    for level in Level::all().skip(1) {
        let hits = fibonacci_positions(level, words).filter(|_| random.below(ONE_IN) == 0).count() as f64;
        let rated_words = (words / ONE_IN) as f64;
        assert!((hits * PHI.powi(level.row() as i32 + 2) / rated_words - 1.0).abs() < 0.05, "{level:?}");
        assert!((hits * level.words() as f64 / rated_words - PHI / 5_f64.sqrt()).abs() < 0.04, "{level:?}");
    }
}

/// Corollary 11, for every period of up to ten tiles.
#[test]
fn a_periodic_tiling_offers_nothing_above_its_collapse() {
    const WORDS: usize = 600;
    for (len, bits) in (1..=10).flat_map(|len| (0..1_usize << len).map(move |bits| (len, bits))) {
        let period: Vec<Tile> = (0..len).map(|place| [L, S][bits >> place & 1]).collect();
        let highest = collapse_level(&period).min(f64::from(len).log(PHI) as usize);
        let offers = deep_positions(cover(period.iter().copied().cycle(), WORDS));
        let mut inner = offers.filter(|at| (WORDS / 4..WORDS / 2).contains(&at.start));
        assert!(inner.all(|at| at.level.row() <= highest), "{period:?}");
    }
}

/// Against Corollary 11: a row of nothing but L has collapsed, and its phrases cover every word.
#[test]
fn a_periodic_tiling_can_cover_every_word_where_it_collapses() {
    let counts = position_counts(cover([L, S, L, L, S].into_iter().cycle(), 8000));
    assert_eq!(counts[collapse_level(&PERIOD_5)], 8000 / 8);
}

/// Theorem 14. A flag costs a bit at most, so the bound is the number of positions for each word.
#[test]
fn the_flags_of_all_levels_cost_under_one_over_phi_bits_a_word() {
    let words = 1_000_000;
    let flags: usize = position_counts(cover(Tiling::GOLDEN, words))[1..].iter().sum();
    assert!((1.0 / PHI - 0.01..1.0 / PHI).contains(&(flags as f64 / words as f64)));
}

/// Against Corollary 15, on a text that cycles through 16 words: each costs 4 bits alone, each level has 16
/// phrases, and every position is a hit.
#[test]
fn the_sum_of_savings_exceeds_the_cost_of_the_whole_text() {
    const WORD_BITS: usize = 4;
    const INDEX_BITS: usize = 4;
    let words = 100_000;
    let levels = Level::all().zip(position_counts(cover(Tiling::GOLDEN, words))).skip(1);
    let saved: usize = levels.map(|(level, hits)| hits * (level.words() * WORD_BITS - INDEX_BITS)).sum();
    assert!(saved > 5 * words * WORD_BITS);
}

/// Aperiodic as it is, the sample drifts so slowly against some row lengths that it misses half the columns.
#[test]
fn the_golden_sample_can_fall_in_step_with_a_table() {
    let columns = |row: usize| {
        let starts = fibonacci_positions(Level::all().last().unwrap(), 1 << 20);
        starts.map(|start| start % row).collect::<std::collections::HashSet<usize>>().len()
    };
    assert_eq!([204, 206].map(columns), [204, 206]);
    assert!(columns(205) < 110);
}
