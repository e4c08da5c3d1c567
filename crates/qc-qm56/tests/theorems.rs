//! The paper's theorems about sizes, against its own codec. `docs/papers/theory.md` gives the verdicts.

use std::fs;
use std::path::Path;

use qc_qm56::{LevelUse, Outcome, PhraseTiling, Study, TilingMode};
use qc_tiling::{DeepPosition, Tile};

/// Numbers below `bound`, by Marsaglia's xorshift from a fixed seed.
fn random(bound: u64) -> impl Iterator<Item = u64> {
    let step = |&state: &u64| {
        let state = state ^ state << 13;
        let state = state ^ state >> 7;
        Some(state ^ state << 17)
    };
    std::iter::successors(Some(0x9E37_79B9_7F4A_7C15), step).map(move |state| (state >> 32) % bound)
}

/// A different word for each number below 26³.
fn spell(numbers: impl Iterator<Item = u64>) -> Vec<u8> {
    let letter = |number: u64| b'a' + (number % 26) as u8;
    numbers.flat_map(|number| [letter(number / 26 / 26), letter(number / 26), letter(number), b' ']).collect()
}

fn outcome(text: &[u8], mode: TilingMode) -> Outcome {
    Study::new(text).unwrap().outcome(mode)
}

fn level(outcome: &Outcome, words: usize) -> &LevelUse {
    outcome.levels.iter().find(|level| level.words == words).unwrap()
}

/// Against Theorem 12. Every position of this text repeats, so the formula has the level start at 18 words.
#[test]
fn a_level_starts_where_the_table_of_codebook_sizes_says() {
    let hits = |words: usize| level(&outcome(&spell((0..7).cycle().take(words)), TilingMode::Fib), 13).hits;
    assert_eq!(hits(4999), 0);
    assert!(hits(5000) > 100);
}

/// Against Theorem 13, on a table whose rows are drawn from 40 phrases of eight words.
#[test]
fn the_advantage_over_period_5_can_fall_as_the_text_grows() {
    let advantages = [1000, 2000, 4000].map(|rows| {
        // LLSLS offers its first phrase of eight words after five others.
        let text = spell((0..5).chain(random(40).take(rows).flat_map(|row| 8 * row..8 * row + 8)));
        let study = Study::new(&text).unwrap();
        let [periodic, golden] = [TilingMode::Period5, TilingMode::Fib].map(|mode| study.outcome(mode));
        periodic.archive_bytes as i64 - golden.archive_bytes as i64
    });
    assert!(0 > advantages[0] && advantages.is_sorted_by(|earlier, later| earlier > later), "{advantages:?}");
}

/// Against Corollary 17: each word here is drawn on its own, and is nine times in ten the same.
#[test]
fn independent_words_have_deep_hits_too() {
    let golden = outcome(&spell(random(10).take(50_000).map(|number| number / 9)), TilingMode::Fib);
    assert!(level(&golden, 13).hits > 100 && level(&golden, 21).hits > 100);
}

/// Every position, for phrases of up to this many words.
struct UpTo(usize);

impl PhraseTiling for UpTo {
    fn rows(&self, _words: usize) -> Vec<Vec<Tile>> {
        Vec::new()
    }

    fn offers(&self, _words: usize) -> impl Fn(DeepPosition) -> bool {
        |position| position.level.words() <= self.0
    }
}

/// Against Theorem 19, on a text drawn from 40 phrases of 21 words.
#[test]
fn a_long_hit_saves_a_small_part_of_what_its_words_cost_alone() {
    let text = spell(random(40).take(2500).flat_map(|phrase| 21 * phrase..21 * phrase + 21));
    let study = Study::new(&text).unwrap();
    let [without, with] = [13, 21].map(|words| study.outcome_with_tiling(&UpTo(words)));
    let long = level(&with, 21);
    assert!(long.hits > 2000);
    let claimed = 21.0 * (level(&with, 1).entries as f64).log2() - (long.entries as f64).log2();
    let saved = 8.0 * (without.event_bytes as f64 - with.event_bytes as f64) / long.hits as f64;
    assert!(saved < claimed / 20.0, "{saved} of {claimed}");
}

#[test]
fn the_document_has_a_row_for_each_theorem_and_its_tests_exist() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let read = |path: &str| fs::read_to_string(crates.join(path)).unwrap();
    let tests =
        ["qc-tiling/tests/theorems.rs", "qc-tiling/tests/entropy.rs", "qc-qm56/tests/theorems.rs"].map(read);
    let document = read("../docs/papers/theory.md");
    // A test's name is a sentence, so it has more underscores than any other name in the document.
    let names = |line: &str| -> Vec<String> {
        let quoted = line.split('`').skip(1).step_by(2);
        quoted.filter(|name| name.matches('_').count() > 2).map(str::to_owned).collect()
    };
    for name in document.lines().flat_map(names) {
        let is_test = |source: &String| {
            source
                .split_once(&format!("fn {name}("))
                .is_some_and(|(before, _)| before.trim_end().ends_with("#[test]"))
        };
        assert!(tests.iter().any(is_test), "there is no test {name}");
    }
    for number in 1..=19 {
        let labels = ["Theorem", "Corollary"].map(|kind| format!("| {kind} {number} |"));
        let row = document.lines().find(|line| labels.iter().any(|label| line.starts_with(label)));
        assert!(row.is_some_and(|row| !names(row).is_empty()), "no row with a test for {number}");
    }
}
