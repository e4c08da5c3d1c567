//! The paper's theorems about entropy, on sources of two words. `docs/papers/theory.md` gives the verdicts.
//!
//! Each source repeats a block of fixed length, and is stationary and ergodic once its phase is random.

mod random;

use std::collections::HashMap;
use std::hash::Hash;

use qc_tiling::{Span, Tiling, cover, deflate};

use crate::random::Random;

const BLOCKS: usize = 20_000;

/// In bits for each item.
fn entropy<T: Hash + Eq>(items: impl Iterator<Item = T>) -> f64 {
    let mut counts: HashMap<T, f64> = HashMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1.0);
    let total: f64 = counts.values().sum();
    counts.values().map(|count| count / total * (total / count).log2()).sum()
}

/// The paper's h(k): the entropy of a word given the k − 1 before it.
fn conditional_entropy(text: &[u8], k: usize) -> f64 {
    entropy(text.windows(k)) - entropy(text.windows(k - 1))
}

/// The bits for each word when every tile of `row` is one entry of an unlimited codebook. Neither the codebooks
/// nor the tiles' lengths are charged for.
fn coding_entropy(text: &[u8], tiling: Tiling, row: usize) -> f64 {
    let bottom: Vec<Span> = cover(tiling, text.len()).collect();
    let mut tiles = (0..row).fold(bottom, |tiles, _| deflate(tiles).collect());
    tiles.sort_by_key(|span| span.words);
    let bits =
        |same: &[Span]| same.len() as f64 * entropy(same.iter().map(|at| &text[at.start..][..at.words]));
    tiles.chunk_by(|left, right| left.words == right.words).map(bits).sum::<f64>() / text.len() as f64
}

/// Against Theorems 1 and 16. Seven fixed words and a random one depend on each other at any range, since a run
/// of the fixed word hides the phase. Any eight words in a row hold one random bit, which is all that LLSLS pays.
#[test]
fn period_5_codes_a_long_range_source_in_fewer_bits_than_the_golden_tiling() {
    let mut random = Random::new();
    let text: Vec<u8> = (0..BLOCKS).flat_map(|_| [0, 0, 0, 0, 0, 0, 0, random.below(2) as u8]).collect();
    let [h_8, h_13, h_21] = [8, 13, 21].map(|k| conditional_entropy(&text, k));
    assert!(h_21 + 0.01 < h_13 && h_13 + 0.01 < h_8);
    let periodic = coding_entropy(&text, Tiling::periodic(3, 5).unwrap(), 3);
    assert!((periodic - 1.0 / 8.0).abs() < 0.001 && periodic < h_21);
    // The first and the last inequality of the theorem both fail. Row 5 has the phrases of 21 words.
    assert!(coding_entropy(&text, Tiling::FIBONACCI, 5) > h_21);
    assert!((0..8).all(|row| coding_entropy(&text, Tiling::FIBONACCI, row) > periodic + 0.02));
}

/// Against Theorem 18. With two random bits and their sum, any two words are independent, so the bound is 0.
#[test]
fn words_that_are_independent_in_pairs_can_still_be_redundant() {
    let mut random = Random::new();
    let blocks = (0..BLOCKS).map(|_| [random.below(2) as u8, random.below(2) as u8]);
    let text: Vec<u8> = blocks.flat_map(|[first, second]| [first, second, first ^ second]).collect();
    for lag in 1..=20 {
        let information = 2.0 * entropy(text.iter()) - entropy(text.iter().zip(&text[lag..]));
        assert!(information < 0.0005, "lag {lag}");
    }
    // The entropy rate is at most h(12), so this is a lower bound on the redundancy of phrases of three words.
    assert!(conditional_entropy(&text, 3) - conditional_entropy(&text, 12) > 0.1);
}
