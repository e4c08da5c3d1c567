//! Rating and choosing tilings for a text, after Tacconelli, "Aperiodic Structures Never Collapse".
//!
//! The text is seen only through `is_known(start, words)`, which says whether its codebooks hold
//! the phrase of that many words at that place.

use std::collections::HashSet;

use crate::{DeepPosition, Error, Level, Span, Tiling, cover, deep_positions, merge_shorts};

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
/// 0 and ½. It stops when none gains anything.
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
    let hits = |tilings: &[Tiling]| -> HashSet<DeepPosition> {
        let offers = tilings.iter().flat_map(|&tiling| deep_positions(merge_shorts(cover(tiling, words))));
        offers.filter(|offer| offer.level.row() > 0 && is_known(offer.start, offer.level.words())).collect()
    };
    let mut candidates = Vec::new();
    for &slope in slopes {
        let [first, second] = PHASES.map(|phase| Tiling::with_slope(slope)?.at_phase(phase));
        candidates.push((slope, hits(&[first?, second?])));
    }
    let mut taken = hits(base);
    let mut choices = Vec::new();
    while choices.len() < rounds {
        candidates.iter_mut().for_each(|(_, offers)| offers.retain(|offer| !taken.contains(offer)));
        let best = candidates.iter_mut().rev().max_by_key(|(_, offers)| offers.len());
        let Some((slope, offers)) = best.filter(|(_, offers)| !offers.is_empty()) else { break };
        choices.push(Choice { slope: *slope, gain: offers.len() });
        taken = std::mem::take(offers);
    }
    Ok(choices)
}
