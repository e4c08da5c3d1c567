//! Rating and choosing tilings for a text, after Tacconelli, "Aperiodic Structures Never Collapse".
//!
//! The text is seen only through `is_known(start, words)`, which says whether its codebooks hold
//! the phrase of that many words at that place.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{DeepPosition, Error, Level, Pool, Span, Tiling, deep_positions};

const WORD_BONUS: u64 = 3;
const PHRASE_BONUSES: [u64; Level::COUNT] = [10, 20, 50, 100, 200, 400, 800, 1600, 3200, 6400];

/// Every slope is tried at both of these phases.
const PHASES: [f64; 2] = [0.0, 0.5];

/// The paper's score: over the tiles of `bottom_row`, the sum of the bonus for the longest known
/// phrase that each offers, from 3 for a single word to 6,400 for 144 words.
///
/// `is_known(start, words)` says whether the codebooks hold the phrase at that place.
pub fn score(bottom_row: impl IntoIterator<Item = Span>, is_known: impl Fn(usize, usize) -> bool) -> u64 {
    let row: Vec<Span> = bottom_row.into_iter().collect();
    let mut bonuses: Vec<u64> =
        row.iter().map(|span| if is_known(span.start, 1) { WORD_BONUS } else { 0 }).collect();
    for DeepPosition { start, level } in deep_positions(row.iter().copied()) {
        if let (true, Ok(tile)) =
            (is_known(start, level.words()), row.binary_search_by_key(&start, |span| span.start))
        {
            bonuses[tile] = bonuses[tile].max(PHRASE_BONUSES[level.row()]);
        }
    }
    bonuses.iter().sum()
}

/// One round of [`complementary_slopes`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The slope that gained most.
    pub slope: f64,
    /// The known phrases that it offers and nothing chosen before it does.
    pub gain: usize,
}

/// The paper's greedy search. Starting from the tilings in `base`, it takes up to `rounds` of
/// `slopes`, each time the one that offers most new known phrases of three words or more at phases
/// 0 and ½. It stops when none gains anything. It takes about four bytes a word, however many slopes there are.
///
/// `is_known(start, words)` says whether the codebooks hold the phrase at that place.
///
/// # Errors
/// If a slope is not between 0 and 1.
pub fn complementary_slopes(
    base: &[Tiling],
    slopes: &[f64],
    rounds: usize,
    words: usize,
    is_known: impl Fn(usize, usize) -> bool,
) -> Result<Vec<Choice>, Error> {
    let at_phases = |&slope: &f64| {
        let [first, second] = PHASES.map(|phase| Tiling::with_slope(slope)?.at_phase(phase));
        Ok([first?, second?])
    };
    let candidates = slopes.iter().map(at_phases).collect::<Result<Vec<[Tiling; 2]>, Error>>()?;
    let mut missing = known_phrases(words, is_known);
    missing.remove(&offers(base, words));
    // A slope's gain can only fall as other slopes are taken, so its last gain is an upper bound. A slope
    // that still leads after a recount is the best, and the others need no recount.
    let mut bounds: BinaryHeap<_> = (0..slopes.len()).map(|index| (usize::MAX, Reverse(index))).collect();
    let mut choices = Vec::new();
    while choices.len() < rounds
        && let Some((_, Reverse(index))) = bounds.pop()
    {
        let offered = offers(&candidates[index], words);
        match (missing.overlap(&offered), Reverse(index)) {
            (0, _) => {}
            rank if bounds.peek().is_some_and(|&next| next > rank) => bounds.push(rank),
            (gain, _) => {
                choices.push(Choice { slope: slopes[index], gain });
                missing.remove(&offered);
            }
        }
    }
    Ok(choices)
}

/// Every position of a known phrase of three words or more.
fn known_phrases(words: usize, is_known: impl Fn(usize, usize) -> bool) -> Pool {
    let mut known = Pool::new(words);
    for level in Level::all().skip(1) {
        let starts =
            (0..(words + 1).saturating_sub(level.words())).filter(|&start| is_known(start, level.words()));
        starts.for_each(|start| known.insert(DeepPosition { start, level }));
    }
    known
}

fn offers(tilings: &[Tiling], words: usize) -> Pool {
    let mut pool = Pool::new(words);
    tilings.iter().for_each(|&tiling| pool.add(tiling.merged_starts(words)));
    pool
}
