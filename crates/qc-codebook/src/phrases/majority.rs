//! Phrases that nearly always follow from their first token.
//!
//! Joining these saves an adaptive model its steps and loses little of what it could have learned.

use qc_tiling::{Level, fibonacci_positions};

use super::starts_with;
use crate::Codebook;

/// A phrase needs this many matches in the sample. With fewer, the estimate of its share is too noisy.
const MIN_MATCHES: u32 = 6;

/// A longer text is sampled more thinly: the phrases that this misses are too rare to matter in it.
const FULLY_SAMPLED_TOKENS: usize = 1 << 20;

/// A thinned sample is made of chunks of this many consecutive tokens, so that memory is read sequentially.
const CHUNK_TOKENS: usize = 1 << 10;

/// What a phrase must reach to be joined.
#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    pub(crate) min_uses: u32,
    /// A percentage of the uses of its first token.
    pub(crate) min_share: u32,
}

/// The state of the majority vote for one first token at one level.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// A position of the candidate phrase.
    candidate: u32,
    votes: u32,
    sampled: u32,
    matches: u32,
}

/// Adds phrases to the codebook and puts them in place of their tokens.
pub(crate) fn join(codebook: &mut Codebook, symbols: &mut Vec<u32>, thresholds: Thresholds) {
    let uses = codebook.uses(symbols.iter().copied());
    // A token is active until a level gives it no phrase. No longer phrase can then qualify, since its
    // prefix would be at least as frequent.
    let mut is_active: Vec<bool> = uses.iter().map(|&uses| uses >= thresholds.min_uses).collect();
    let mut active: Vec<usize> = (0..uses.len()).filter(|&token| is_active[token]).collect();
    let mut tallies = vec![Tally::default(); uses.len()];
    let mut longest: Vec<Option<(Level, u32)>> = vec![None; uses.len()];
    for level in Level::all() {
        if active.is_empty() {
            break;
        }
        majority_vote(symbols, level, &sample(symbols, level, &is_active), &mut tallies);
        active.retain(|&token| {
            let tally = std::mem::take(&mut tallies[token]);
            is_active[token] = tally.qualifies(uses[token], thresholds);
            if is_active[token] {
                longest[token] = Some((level, tally.candidate));
            }
            is_active[token]
        });
    }

    let mut add = |(level, start): (Level, u32)| {
        let phrase = codebook.phrases.len() as u32;
        codebook.push_phrase(level, &symbols[start as usize..][..level.words()]).then_some(phrase)
    };
    let phrase_of: Vec<Option<u32>> = longest.into_iter().map(|found| found.and_then(&mut add)).collect();
    substitute(codebook, symbols, &phrase_of);
}

impl Tally {
    fn qualifies(&self, uses: u32, thresholds: Thresholds) -> bool {
        let (matches, sampled) = (u64::from(self.matches), u64::from(self.sampled));
        self.matches >= MIN_MATCHES
            && 100 * matches >= u64::from(thresholds.min_share) * sampled
            && u64::from(uses) * matches >= u64::from(thresholds.min_uses) * sampled
    }
}

/// Where the tiling offers `level` at an active token.
fn sample(tokens: &[u32], level: Level, is_active: &[bool]) -> Vec<u32> {
    let chunk = if tokens.len() > FULLY_SAMPLED_TOKENS { CHUNK_TOKENS } else { tokens.len().max(1) };
    let spacing = chunk * tokens.len().div_ceil(FULLY_SAMPLED_TOKENS).max(1);
    let offsets: Vec<usize> = fibonacci_positions(level, chunk).collect();
    let origins = (0..(tokens.len() + 1).saturating_sub(chunk)).step_by(spacing);
    // Gathered without a branch, since whether a token is active is unpredictable.
    let (mut starts, mut count) = (vec![0; origins.len() * offsets.len()], 0);
    for origin in origins {
        for start in offsets.iter().map(|offset| origin + offset) {
            starts[count] = start as u32;
            count += usize::from(is_active[tokens[start] as usize]);
        }
    }
    starts.truncate(count);
    starts
}

/// Finds each token's majority phrase with Boyer and Moore's vote, which needs no table of
/// phrases, and then counts it.
fn majority_vote(tokens: &[u32], level: Level, starts: &[u32], tallies: &mut [Tally]) {
    let phrase_at = |start: u32| &tokens[start as usize..][..level.words()];
    for &start in starts {
        let tally = &mut tallies[tokens[start as usize] as usize];
        tally.candidate = std::hint::select_unpredictable(tally.votes == 0, start, tally.candidate);
        let agrees = starts_with(phrase_at(start), phrase_at(tally.candidate));
        tally.votes = tally.votes + 2 * u32::from(agrees) - 1;
    }
    for &start in starts {
        let tally = &mut tallies[tokens[start as usize] as usize];
        tally.sampled += 1;
        tally.matches += u32::from(starts_with(phrase_at(start), phrase_at(tally.candidate)));
    }
}

fn substitute(codebook: &Codebook, symbols: &mut Vec<u32>, phrase_of: &[Option<u32>]) {
    const NO_TOKEN: u32 = u32::MAX;
    let (first_phrase, tokens_of) =
        (codebook.token_count() as u32, |phrase: u32| &codebook.phrases[phrase as usize].tokens);
    // Comparing the second token first rejects most positions, and is the whole test for a pair.
    let second_tokens: Vec<u32> =
        phrase_of.iter().map(|phrase| phrase.map_or(NO_TOKEN, |phrase| tokens_of(phrase)[1])).collect();
    let (mut read, mut written) = (0, 0);
    while let Some(&token) = symbols.get(read) {
        let (mut symbol, mut len) = (token, 1);
        if symbols.get(read + 1) == Some(&second_tokens[token as usize])
            && let Some(phrase) = phrase_of[token as usize]
            && starts_with(&symbols[read..], tokens_of(phrase))
        {
            (symbol, len) = (first_phrase + phrase, tokens_of(phrase).len());
        }
        symbols[written] = symbol;
        (read, written) = (read + len, written + 1);
    }
    symbols.truncate(written);
}
