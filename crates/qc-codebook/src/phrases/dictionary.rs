//! Finding the longest known phrase at a position.

use hashbrown::HashTable;
use qc_tiling::Level;

use super::starts_with;
use crate::hash;

const NO_PHRASE: u32 = u32::MAX;

/// A phrase, or a prefix of a longer one.
#[derive(Clone, Copy)]
struct Node {
    hash: u64,
    phrase: u32,
    has_longer: bool,
}

pub(super) struct Phrase {
    pub(super) level: Level,
    start: usize,
}

#[derive(Default)]
pub(super) struct Dictionary {
    nodes: HashTable<Node>,
    pub(super) phrases: Vec<Phrase>,
    tokens: Vec<u32>,
}

/// `HashTable` uses both the high and the low bits, and only the high bits of `hash` are well mixed.
#[inline]
fn mix(hash: u64) -> u64 {
    hash ^ hash >> u32::BITS
}

impl Dictionary {
    pub(super) fn tokens(&self, phrase: usize) -> &[u32] {
        let Phrase { level, start } = self.phrases[phrase];
        &self.tokens[start..][..level.words()]
    }

    /// Adds the phrase of `level` that `tokens` begin with, and gives it the next number.
    pub(super) fn add(&mut self, level: Level, tokens: &[u32]) {
        for prefix in Level::all().take_while(|&prefix| prefix <= level) {
            let hash = hash::of(&tokens[..prefix.words()]);
            let entry = self.nodes.entry(mix(hash), |node| node.hash == hash, |node| mix(node.hash));
            let node = entry.or_insert(Node { hash, phrase: NO_PHRASE, has_longer: false }).into_mut();
            if prefix == level {
                node.phrase = self.phrases.len() as u32;
            } else {
                node.has_longer = true;
            }
        }
        self.phrases.push(Phrase { level, start: self.tokens.len() });
        self.tokens.extend(&tokens[..level.words()]);
    }

    /// The longest phrase that `tokens` begin with, and its length.
    #[inline]
    pub(super) fn longest(&self, tokens: &[u32]) -> Option<(usize, usize)> {
        let (mut hash, mut hashed, mut best) = (0, 0, None);
        for level in Level::all() {
            let Some(more) = tokens.get(hashed..level.words()) else { break };
            (hash, hashed) =
                (more.iter().fold(hash, |hash, &token| hash::extend(hash, token)), level.words());
            let Some(node) = self.nodes.find(mix(hash), |node| node.hash == hash) else { break };
            if node.phrase != NO_PHRASE {
                best = Some((node.phrase as usize, hashed));
            }
            if !node.has_longer {
                break;
            }
        }
        best.filter(|&(phrase, _)| starts_with(tokens, self.tokens(phrase)))
    }
}
