//! Joins pairs of tokens into phrases. A phrase is an ordinary entry, so the decoder gets fewer items and
//! needs no extra logic.

use std::hint::select_unpredictable as select;

use qc_codebook::{BIT, Price, Sampling, count_pairs, rarity};

use super::GOLDEN;
use super::vocabulary::Vocabulary;
use crate::prefix::values::FIRST_LITERAL;

/// Contexts predict single tokens too, so each use of a phrase saves this much less than their frequencies suggest.
const CONTEXT_PENALTY: Price = 4 * BIT;

/// A phrase must save at least `ENTRY_PRICE`, and have at least `MIN_USES`. Both are high, since some of its
/// uses will end up inside copies.
const ENTRY_PRICE: Price = 200 * BIT;
const MIN_USES: u32 = 16;

/// The table has this many slots for each phrase. Of two that collide, the one that saves more is kept.
const SLOTS_PER_PHRASE: usize = 8;
const MAX_PHRASES: usize = 1 << 13;

/// A pair of items, and the item that stands for both.
#[derive(Clone, Copy, Default)]
struct Phrase {
    pair: [u32; 2],
    item: u32,
}

/// Adds the phrases that save bits to `vocabulary`, until it has `max_keys` keys, and substitutes them in
/// `tokens`.
pub(super) fn join(tokens: &mut Vec<u32>, vocabulary: &mut Vocabulary, sampling: Sampling, max_keys: usize) {
    let (total, number) = (tokens.len() as u32, |item: u32| (item - FIRST_LITERAL) as usize);
    let mut candidates = Vec::new();
    for candidate in count_pairs(tokens, sampling) {
        let pair = [tokens[candidate.start], tokens[candidate.start + 1]];
        let apart: Price = pair.map(|item| rarity(vocabulary.counts[number(item)], total)).iter().sum();
        let each = apart.saturating_sub(rarity(candidate.uses, total) + CONTEXT_PENALTY);
        let saving = (u64::from(each) * u64::from(candidate.uses))
            .checked_sub(ENTRY_PRICE.into())
            .filter(|_| candidate.uses >= MIN_USES);
        let key =
            saving.and_then(|_| vocabulary.keys[number(pair[0])].joined(vocabulary.keys[number(pair[1])]));
        candidates.extend(saving.zip(key).map(|(saving, key)| (saving, pair, key)));
    }
    candidates.sort_unstable_by_key(|&(saving, pair, _)| std::cmp::Reverse((saving, pair)));
    candidates.truncate(MAX_PHRASES.min(max_keys - vocabulary.keys.len()));
    let mut table = vec![Phrase::default(); (SLOTS_PER_PHRASE * candidates.len()).next_power_of_two()];
    let mask = table.len() - 1;
    for (_, pair, key) in candidates {
        if table[slot(pair) & mask].item == 0 {
            table[slot(pair) & mask] = Phrase { pair, item: FIRST_LITERAL + vocabulary.keys.len() as u32 };
            vocabulary.keys.push(key);
            vocabulary.counts.push(0);
        }
    }
    substitute(tokens, &table);
    vocabulary.recount(tokens);
}

#[inline(always)]
fn slot([first, second]: [u32; 2]) -> usize {
    ((u64::from(first) << u32::BITS | u64::from(second)).wrapping_mul(GOLDEN)
        >> (u64::BITS - (SLOTS_PER_PHRASE * MAX_PHRASES).ilog2())) as usize
}

/// Replaces each pair of `tokens` that is in `table` by its phrase. Every pair is looked up, even one that
/// starts inside a phrase, so that no look-up depends on the one before.
fn substitute(tokens: &mut Vec<u32>, table: &[Phrase]) {
    let (mask, mut written, mut is_taken) = (table.len() - 1, 0, false);
    for at in 0..tokens.len() {
        let pair = [tokens[at], tokens.get(at + 1).copied().unwrap_or(u32::MAX)];
        let phrase = &table[slot(pair) & mask];
        let is_phrase = phrase.pair == pair;
        tokens[written] = select(is_phrase, phrase.item, pair[0]);
        (written, is_taken) = (written + usize::from(!is_taken), is_phrase & !is_taken);
    }
    tokens.truncate(written);
}
