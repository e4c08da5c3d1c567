//! Phrases that save a static code more bits than it takes to describe them.

use qc_tiling::Level;

use super::census::{self, Sampling};
use super::dictionary::Dictionary;
use crate::Codebook;
use crate::price::{BIT, Price, rarity};

/// The most phrases of one level, which bounds the memory and keeps the dictionary in the caches.
const MAX_PER_LEVEL: usize = 1 << 16;

/// What a phrase loses at each use, since a coder's contexts predict single tokens better.
const CONTEXT_LOSS: Price = 4 * BIT;

/// What an entry costs beside its later tokens.
const ENTRY: Price = 12 * BIT;

struct Ledger {
    token_count: u32,
    token_prices: Vec<Price>,
    dictionary: Dictionary,
    /// What each phrase is expected to take in the text, and what its tokens would without it.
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
        let mut ledger = Ledger {
            token_count,
            token_prices,
            dictionary: Dictionary::default(),
            phrase_prices: Vec::new(),
        };
        for level in Level::all() {
            if ledger.admit(symbols, level, sampling) == 0 {
                break;
            }
        }
        let uses = substitute(symbols, &ledger.dictionary, self.len());
        settle(self, symbols, &ledger, &uses);
    }
}

impl Ledger {
    /// Adds the phrases of `level` that promise to pay, and returns their number.
    fn admit(&mut self, tokens: &[u32], level: Level, sampling: Sampling) -> usize {
        let mut paying: Vec<(u64, usize, (Price, Price))> = Vec::new();
        for sighting in census::count(tokens, level, sampling) {
            let phrase = &tokens[sighting.start..][..level.words()];
            if phrase.iter().any(|&token| token as usize >= self.token_prices.len()) {
                continue;
            }
            let prices = (rarity(sighting.uses, self.token_count), self.price_without(phrase));
            if let Some(saving) = self.saving(phrase, sighting.uses, prices.1) {
                paying.push((saving, sighting.start, prices));
            }
        }
        paying.sort_unstable_by(|left, right| right.cmp(left));
        paying.truncate(MAX_PER_LEVEL);
        for &(_, start, prices) in &paying {
            self.dictionary.add(level, &tokens[start..]);
            self.phrase_prices.push(prices);
        }
        paying.len()
    }

    /// What `tokens` take with the phrases so far.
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

    /// The net saving, if there is one, of a phrase whose tokens would otherwise take `without`.
    fn saving(&self, phrase: &[u32], uses: u32, without: Price) -> Option<u64> {
        let each = without.checked_sub(rarity(uses, self.token_count) + CONTEXT_LOSS)?;
        let entry: Price = phrase[1..].iter().map(|&token| self.token_prices[token as usize] + BIT).sum();
        (u64::from(each) * u64::from(uses)).checked_sub(u64::from(entry + ENTRY)).filter(|_| uses > 1)
    }
}

/// Puts in the longest phrase at each place, numbered on from the tokens, and counts their uses.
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

/// Enters the phrases that do pay in the codebook, and spells the others out again.
fn settle(codebook: &mut Codebook, symbols: &mut Vec<u32>, ledger: &Ledger, uses: &[u32]) {
    const SPELLED: u32 = u32::MAX;
    let dictionary = &ledger.dictionary;
    let pays = |&phrase: &usize| {
        ledger.saving(dictionary.tokens(phrase), uses[phrase], ledger.phrase_prices[phrase].1).is_some()
    };
    let mut kept: Vec<usize> = (0..uses.len()).filter(pays).collect();
    kept.sort_unstable_by_key(|&phrase| dictionary.tokens(phrase));
    let tokens = codebook.len();
    let mut renumbered: Vec<u32> = (0..tokens as u32).chain(uses.iter().map(|_| SPELLED)).collect();
    for phrase in kept {
        if codebook.push_phrase(dictionary.phrases[phrase].level, dictionary.tokens(phrase)) {
            renumbered[tokens + phrase] = codebook.len() as u32 - 1;
        }
    }
    let spelled = (0..uses.len()).filter(|&phrase| renumbered[tokens + phrase] == SPELLED);
    let growth: usize =
        spelled.map(|phrase| uses[phrase] as usize * (dictionary.tokens(phrase).len() - 1)).sum();
    let len = symbols.len();
    symbols.resize(len + growth, 0);
    // From the back, since the sequence grows in place.
    let mut written = symbols.len();
    for read in (0..len).rev() {
        let symbol = symbols[read] as usize;
        if renumbered.get(symbol) == Some(&SPELLED) {
            let phrase = dictionary.tokens(symbol - tokens);
            written -= phrase.len();
            symbols[written..][..phrase.len()].copy_from_slice(phrase);
        } else {
            written -= 1;
            symbols[written] = renumbered.get(symbol).copied().unwrap_or(symbol as u32);
        }
    }
}
