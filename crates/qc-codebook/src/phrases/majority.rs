//! Phrases that nearly always follow from their first token.
//!
//! Joining these saves an adaptive model its steps and loses little of what it could have learned.

use qc_tiling::{Level, fibonacci_positions};

use super::starts_with;
use crate::{Parse, ParseOptions};

/// A share estimated from fewer sightings than this is not believed.
const MIN_SIGHTINGS: u32 = 6;

/// A longer text is sampled more thinly: the phrases that this misses are too rare to matter in it.
const FULLY_SAMPLED_TOKENS: usize = 1 << 20;

/// Such a sample is taken in stretches of this many tokens, which are read in order.
const STRETCH: usize = 1 << 10;

/// The tally for one first token at one level.
#[derive(Clone, Copy, Default)]
struct Ballot {
    /// Where the leading phrase occurs.
    leader: u32,
    lead: u32,
    sampled: u32,
    sightings: u32,
}

/// Adds phrases to the codebook and puts them in place of their tokens.
pub(crate) fn join(parse: &mut Parse, options: &ParseOptions) {
    let uses = parse.uses();
    // A token stays open while it wins a phrase at each level: a majority's prefix is a majority too.
    let mut is_open: Vec<bool> = uses.iter().map(|&uses| uses >= options.min_phrase_uses).collect();
    let mut open: Vec<usize> = (0..uses.len()).filter(|&token| is_open[token]).collect();
    let mut ballots = vec![Ballot::default(); uses.len()];
    let mut longest: Vec<Option<(Level, u32)>> = vec![None; uses.len()];
    for level in Level::all() {
        if open.is_empty() {
            break;
        }
        elect(&parse.symbols, level, &sample(&parse.symbols, level, &is_open), &mut ballots);
        open.retain(|&token| {
            let ballot = std::mem::take(&mut ballots[token]);
            is_open[token] = ballot.is_won(uses[token], options);
            if is_open[token] {
                longest[token] = Some((level, ballot.leader));
            }
            is_open[token]
        });
    }

    let Parse { codebook, symbols } = parse;
    let mut add = |(level, start): (Level, u32)| {
        let phrase = codebook.phrases.len() as u32;
        codebook.push_phrase(level, &symbols[start as usize..][..level.words()]).then_some(phrase)
    };
    let phrase_of: Vec<Option<u32>> = longest.into_iter().map(|found| found.and_then(&mut add)).collect();
    substitute(parse, &phrase_of);
}

impl Ballot {
    fn is_won(&self, uses: u32, options: &ParseOptions) -> bool {
        let (sightings, sampled) = (u64::from(self.sightings), u64::from(self.sampled));
        self.sightings >= MIN_SIGHTINGS
            && 100 * sightings >= u64::from(options.min_phrase_share) * sampled
            && u64::from(uses) * sightings >= u64::from(options.min_phrase_uses) * sampled
    }
}

/// Where the tiling offers `level` at an open token.
fn sample(tokens: &[u32], level: Level, is_open: &[bool]) -> Vec<u32> {
    let stretch = if tokens.len() > FULLY_SAMPLED_TOKENS { STRETCH } else { tokens.len().max(1) };
    let spacing = stretch * tokens.len().div_ceil(FULLY_SAMPLED_TOKENS).max(1);
    let offsets: Vec<usize> = fibonacci_positions(level, stretch).collect();
    let origins = (0..(tokens.len() + 1).saturating_sub(stretch)).step_by(spacing);
    // Gathered without a branch, since few tokens are open and which they are is unforeseeable.
    let (mut starts, mut count) = (vec![0; origins.len() * offsets.len()], 0);
    for origin in origins {
        for start in offsets.iter().map(|offset| origin + offset) {
            starts[count] = start as u32;
            count += usize::from(is_open[tokens[start] as usize]);
        }
    }
    starts.truncate(count);
    starts
}

/// Finds each token's majority phrase with Boyer and Moore's vote, which needs no table of
/// phrases, and then counts it.
fn elect(tokens: &[u32], level: Level, starts: &[u32], ballots: &mut [Ballot]) {
    let phrase_at = |start: u32| &tokens[start as usize..][..level.words()];
    for &start in starts {
        let ballot = &mut ballots[tokens[start as usize] as usize];
        ballot.leader = std::hint::select_unpredictable(ballot.lead == 0, start, ballot.leader);
        let agrees = starts_with(phrase_at(start), phrase_at(ballot.leader));
        ballot.lead = ballot.lead + 2 * u32::from(agrees) - 1;
    }
    for &start in starts {
        let ballot = &mut ballots[tokens[start as usize] as usize];
        ballot.sampled += 1;
        ballot.sightings += u32::from(starts_with(phrase_at(start), phrase_at(ballot.leader)));
    }
}

fn substitute(Parse { codebook, symbols }: &mut Parse, phrase_of: &[Option<u32>]) {
    const NO_TOKEN: u32 = u32::MAX;
    let (first_phrase, tokens_of) =
        (codebook.token_count() as u32, |phrase: u32| &codebook.phrases[phrase as usize].tokens);
    // One look at this rules out most places, and settles most of the others.
    let seconds: Vec<u32> =
        phrase_of.iter().map(|phrase| phrase.map_or(NO_TOKEN, |phrase| tokens_of(phrase)[1])).collect();
    let (mut read, mut written) = (0, 0);
    while let Some(&token) = symbols.get(read) {
        let (mut symbol, mut len) = (token, 1);
        if symbols.get(read + 1) == Some(&seconds[token as usize])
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
