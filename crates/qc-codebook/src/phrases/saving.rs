//! Phrases that save a static code more bits than it takes to describe them.

use qc_tiling::Level;

use super::counts::{self, Sampling};
use super::dictionary::Dictionary;
use crate::Codebook;
use crate::price::{BIT, Price, rarity};

/// The most phrases of one level, which bounds the memory and keeps the dictionary in the caches.
const MAX_PER_LEVEL: usize = 1 << 16;

/// A penalty on each use of a phrase, since a coder's contexts predict single tokens better.
const CONTEXT_PENALTY: Price = 4 * BIT;

/// The price of a codebook entry, apart from its tokens after the first.
const ENTRY_PRICE: Price = 12 * BIT;

/// The candidate phrases so far, and the prices by which they are judged.
struct Selection {
    token_count: u32,
    token_prices: Vec<Price>,
    dictionary: Dictionary,
    /// For each phrase, the estimated price of one use, and that of its tokens without it.
    phrase_prices: Vec<(Price, Price)>,
}

impl Codebook {
    /// Adds the phrases that save a static code more bits than they cost, and puts them in place of
    /// their tokens in `symbols`. [`COPIED`](crate::lz::COPIED) stays as it is, and no phrase spans it.
    ///
    /// It does nothing if the codebook has phrases already.
    pub fn join_saving_phrases(&mut self, symbols: &mut Vec<u32>, sampling: Sampling) {
        if !self.phrases.is_empty() {
            return;
        }
        let token_count = symbols.len() as u32;
        let token_prices =
            self.uses(symbols.iter().copied()).into_iter().map(|uses| rarity(uses, token_count)).collect();
        let mut selection = Selection {
            token_count,
            token_prices,
            dictionary: Dictionary::default(),
            phrase_prices: Vec::new(),
        };
        for level in Level::all() {
            if selection.add_level(symbols, level, sampling) == 0 {
                break;
            }
        }
        let uses = substitute(symbols, &selection.dictionary, self.len());
        finalise(self, symbols, &selection, &uses);
    }
}

impl Selection {
    /// Adds the phrases of `level` that are estimated to save bits, and returns their number.
    fn add_level(&mut self, tokens: &[u32], level: Level, sampling: Sampling) -> usize {
        let mut profitable: Vec<(u64, usize, (Price, Price))> = Vec::new();
        for candidate in counts::count(tokens, level, sampling) {
            let phrase = &tokens[candidate.start..][..level.words()];
            if phrase.iter().any(|&token| token as usize >= self.token_prices.len()) {
                continue;
            }
            let prices = (rarity(candidate.uses, self.token_count), self.price_without(phrase));
            if let Some(saving) = self.saving(phrase, candidate.uses, prices.1) {
                profitable.push((saving, candidate.start, prices));
            }
        }
        profitable.sort_unstable_by(|left, right| right.cmp(left));
        profitable.truncate(MAX_PER_LEVEL);
        for &(_, start, prices) in &profitable {
            self.dictionary.add(level, &tokens[start..]);
            self.phrase_prices.push(prices);
        }
        profitable.len()
    }

    /// The price of `tokens` when coded with the phrases so far.
    fn price_without(&self, mut tokens: &[u32]) -> Price {
        let mut total = 0;
        while let Some(&token) = tokens.first() {
            let (price, len) = match self.dictionary.longest(tokens) {
                Some((phrase, len)) => (self.phrase_prices[phrase].0, len),
                None => (self.token_prices[token as usize], 1),
            };
            (total, tokens) = (total + price, &tokens[len..]);
        }
        total
    }

    /// The net saving, if there is one, of a phrase whose tokens would otherwise cost `without`.
    fn saving(&self, phrase: &[u32], uses: u32, without: Price) -> Option<u64> {
        let each = without.checked_sub(rarity(uses, self.token_count) + CONTEXT_PENALTY)?;
        let entry: Price = phrase[1..].iter().map(|&token| self.token_prices[token as usize] + BIT).sum();
        (u64::from(each) * u64::from(uses)).checked_sub(u64::from(entry + ENTRY_PRICE)).filter(|_| uses > 1)
    }
}

/// Substitutes the longest phrase at each position, and counts the uses of each. Phrases are numbered
/// from `tokens` up.
fn substitute(symbols: &mut Vec<u32>, dictionary: &Dictionary, tokens: usize) -> Vec<u32> {
    let mut uses = vec![0; dictionary.phrases.len()];
    let (mut read, mut written) = (0, 0);
    while let Some(&token) = symbols.get(read) {
        let (symbol, len) = match dictionary.longest(&symbols[read..]) {
            Some((phrase, len)) => {
                uses[phrase] += 1;
                ((tokens + phrase) as u32, len)
            }
            None => (token, 1),
        };
        symbols[written] = symbol;
        (read, written) = (read + len, written + 1);
    }
    symbols.truncate(written);
    uses
}

/// Adds to the codebook the phrases whose actual `uses` save bits, and turns the others back into tokens.
fn finalise(codebook: &mut Codebook, symbols: &mut Vec<u32>, selection: &Selection, uses: &[u32]) {
    const DROPPED: u32 = u32::MAX;
    let dictionary = &selection.dictionary;
    let is_profitable = |&phrase: &usize| {
        selection.saving(dictionary.tokens(phrase), uses[phrase], selection.phrase_prices[phrase].1).is_some()
    };
    let mut kept: Vec<usize> = (0..uses.len()).filter(is_profitable).collect();
    kept.sort_unstable_by_key(|&phrase| dictionary.tokens(phrase));
    let tokens = codebook.len();
    let mut renumbered: Vec<u32> = (0..tokens as u32).chain(uses.iter().map(|_| DROPPED)).collect();
    for phrase in kept {
        if codebook.push_phrase(dictionary.phrases[phrase].level, dictionary.tokens(phrase)) {
            renumbered[tokens + phrase] = codebook.len() as u32 - 1;
        }
    }
    let dropped = (0..uses.len()).filter(|&phrase| renumbered[tokens + phrase] == DROPPED);
    let growth: usize =
        dropped.map(|phrase| uses[phrase] as usize * (dictionary.tokens(phrase).len() - 1)).sum();
    let len = symbols.len();
    symbols.resize(len + growth, 0);
    // From the back, since the sequence grows in place.
    let mut written = symbols.len();
    for read in (0..len).rev() {
        let symbol = symbols[read] as usize;
        if renumbered.get(symbol) == Some(&DROPPED) {
            let phrase = dictionary.tokens(symbol - tokens);
            written -= phrase.len();
            symbols[written..][..phrase.len()].copy_from_slice(phrase);
        } else {
            written -= 1;
            symbols[written] = renumbered.get(symbol).copied().unwrap_or(symbol as u32);
        }
    }
}
