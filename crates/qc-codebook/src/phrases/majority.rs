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

/// The tally for one first token at one level.
#[derive(Clone, Copy, Default)]
struct Ballot {
    /// Whether the token had a phrase at the level below: a majority's prefix is a majority too.
    open: bool,
    /// Where the leading phrase occurs.
    leader: u32,
    lead: u32,
    sampled: u32,
    sightings: u32,
}

/// Adds phrases to the codebook and puts them in place of their tokens.
pub(crate) fn join(parse: &mut Parse, options: &ParseOptions) {
    let uses = parse.uses();
    let mut ballots: Vec<Ballot> = uses
        .iter()
        .map(|&uses| Ballot { open: uses >= options.min_phrase_uses, ..Ballot::default() })
        .collect();
    let mut longest: Vec<Option<(Level, u32)>> = vec![None; uses.len()];
    for level in Level::all() {
        if !ballots.iter().any(|ballot| ballot.open) {
            break;
        }
        elect(&parse.symbols, level, &mut ballots);
        for ((ballot, longest), &uses) in ballots.iter_mut().zip(&mut longest).zip(&uses) {
            let open = ballot.is_won(uses, options);
            if open {
                *longest = Some((level, ballot.leader));
            }
            *ballot = Ballot { open, ..Ballot::default() };
        }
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

/// Finds each token's majority phrase with Boyer and Moore's vote, which needs no table of
/// phrases, and then counts it.
fn elect(tokens: &[u32], level: Level, ballots: &mut [Ballot]) {
    let positions = fibonacci_positions(level, tokens.len()).step_by(tokens.len() / FULLY_SAMPLED_TOKENS + 1);
    // Gathered without a branch, since few tokens are open and which they are is unforeseeable.
    let (mut open, mut count) = (vec![0_u32; tokens.len().min(FULLY_SAMPLED_TOKENS) / level.words() + 2], 0);
    for start in positions {
        open[count] = start as u32;
        count += usize::from(ballots[tokens[start] as usize].open);
    }
    let phrase_at = |start: u32| &tokens[start as usize..][..level.words()];
    for &start in &open[..count] {
        let ballot = &mut ballots[tokens[start as usize] as usize];
        ballot.leader = if ballot.lead == 0 { start } else { ballot.leader };
        let agrees = starts_with(phrase_at(start), phrase_at(ballot.leader));
        ballot.lead = ballot.lead + 2 * u32::from(agrees) - 1;
    }
    for &start in &open[..count] {
        let ballot = &mut ballots[tokens[start as usize] as usize];
        ballot.sampled += 1;
        ballot.sightings += u32::from(starts_with(phrase_at(start), phrase_at(ballot.leader)));
    }
}

fn substitute(Parse { codebook, symbols }: &mut Parse, phrase_of: &[Option<u32>]) {
    let first_phrase = codebook.token_count() as u32;
    let (mut read, mut written) = (0, 0);
    while let Some(&token) = symbols.get(read) {
        let phrase =
            phrase_of[token as usize].map(|phrase| (phrase, &codebook.phrases[phrase as usize].tokens));
        let (symbol, len) = match phrase {
            Some((phrase, tokens)) if starts_with(&symbols[read..], tokens) => {
                (first_phrase + phrase, tokens.len())
            }
            _ => (token, 1),
        };
        symbols[written] = symbol;
        written += 1;
        read += len;
    }
    symbols.truncate(written);
}
