//! Trains the codes. Each round parses the samples at the current prices, and makes new codes from the counts
//! of their tokens.

use super::alphabet::{CONTEXTS, FIRST_POSITION, PositionBuckets, SOURCE_CODES, SOURCES, TOKENS};
use super::code::Code;
use super::codes::{Codes, Lengths};
use super::index::Index;
use super::parse::{Parser, Search};
use crate::mixing::BYTES;
use crate::train::Trial;

const ROUNDS: usize = 3;
const LEVEL: u8 = 3;

/// A context gets a code of its own if that saves the samples this many bits.
const MIN_SAVED_BITS: u64 = 160;

/// [`rescaled`] multiplies a count by at most this.
const MAX_SCALE: u64 = 4;

/// The codes that suit `samples`, with at most `max_codes` for tokens, which is from 2 to 256.
pub(crate) fn fit(content: &[u8], samples: &[Trial<'_>], max_codes: usize) -> Lengths {
    let (index, mut parser, mut lengths) =
        (Index::new(content), Parser::default(), Lengths::untrained(content.len()));
    for _ in 0..ROUNDS {
        let (codes, mut tokens, mut sources) =
            (Codes::new(&lengths), vec![[0; TOKENS]; CONTEXTS], [[0; SOURCES]; SOURCE_CODES]);
        for &Trial { known, sample } in samples {
            parser.parse(
                Search { codes: &codes, index: &index, content: &content[..known], level: LEVEL },
                sample,
            );
            for token in parser.tokens(sample, known) {
                tokens[token.context][token.coded.symbol] += 1;
                token.source.into_iter().for_each(|(number, source)| sources[number][source.symbol] += 1);
            }
        }
        let (numbers, tokens) = share_codes(&tokens, max_codes);
        lengths = Lengths {
            numbers,
            tokens,
            sources: sources.map(|counts| with_escape(&rescaled(counts, samples))),
        };
    }
    lengths
}

/// Scales up the counts of positions that only some samples could reach, as if every sample had been coded
/// against the whole dictionary.
fn rescaled(mut counts: [u32; SOURCES], samples: &[Trial<'_>]) -> [u32; SOURCES] {
    for (bucket, count) in counts[FIRST_POSITION..][..PositionBuckets::COUNT].iter_mut().enumerate() {
        let reached =
            samples.iter().filter(|trial| trial.known > PositionBuckets::start(bucket).0).count().max(1);
        *count = (u64::from(*count) * samples.len() as u64 / reached as u64)
            .min(MAX_SCALE * u64::from(*count)) as u32;
    }
    counts
}

/// The word lengths for `counts`, with a word for the escape. By the Good-Turing estimate, unseen symbols are
/// together about as common as those seen once.
fn with_escape<const SYMBOLS: usize>(counts: &[u32; SYMBOLS]) -> [u8; SYMBOLS] {
    let mut counts = *counts;
    counts[SYMBOLS - 1] = 1 + counts.iter().filter(|&&count| count == 1).count() as u32;
    Code::lengths_for(&counts)
}

/// Gives a separate code to each of the contexts that gain most from one. The other contexts share two codes,
/// one after literals and one after copies.
fn share_codes(counts: &[[u32; TOKENS]], max_codes: usize) -> ([u8; CONTEXTS], Vec<[u8; TOKENS]>) {
    let total =
        |half: &[[u32; TOKENS]]| std::array::from_fn(|token| half.iter().map(|counts| counts[token]).sum());
    let mut codes: Vec<_> = counts.chunks(BYTES).map(|half| with_escape(&total(half))).collect();
    let mut numbers = std::array::from_fn(|context| (context / BYTES) as u8);
    // In a context's own code, each symbol that was seen once is charged 8 more bits, as an estimate of the
    // unseen symbols that will need an escape.
    let bits = |counts: &[u32; TOKENS], lengths: &[u8; TOKENS], is_own: bool| -> u64 {
        let unseen = |count: u32| u64::from(is_own && count == 1) * u64::from(u8::BITS);
        (0..TOKENS)
            .map(|token| {
                u64::from(counts[token]) * u64::from(Code::bits(lengths, token)) + unseen(counts[token])
            })
            .sum()
    };
    let mut gains: Vec<_> = counts
        .iter()
        .enumerate()
        .map(|(context, counts)| {
            let own = with_escape(counts);
            (
                bits(counts, &codes[context / BYTES], false).saturating_sub(bits(counts, &own, true)),
                context,
                own,
            )
        })
        .filter(|&(saved, ..)| saved >= MIN_SAVED_BITS)
        .collect();
    gains.sort_by_key(|&(saved, ..)| std::cmp::Reverse(saved));
    for (_, context, own) in gains.into_iter().take(max_codes - codes.len()) {
        numbers[context] = codes.len() as u8;
        codes.push(own);
    }
    (numbers, codes)
}
