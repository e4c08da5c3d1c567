//! Building the codebooks of a text. They do not depend on the tiling.

use std::cmp::Reverse;
use std::ops::Range;

use super::event::{FIRST_PHRASE_LEVEL, WORDS};
use super::ngrams::{ESCAPED, Ngrams};
use super::{Codebooks, LEVELS, Text};
use crate::interner::{Interner, Strings};

/// For texts of fewer words than the first number, the most entries at levels 1 to 11.
const SIZES: [(usize, [usize; LEVELS - 1]); 7] = [
    (5_000, [509, 509, 350, 100, 50, 0, 0, 0, 0, 0, 0]),
    (50_000, [1000, 509, 500, 200, 100, 50, 0, 0, 0, 0, 0]),
    (200_000, [4000, 2000, 1000, 500, 200, 100, 50, 0, 0, 0, 0]),
    (500_000, [8000, 4000, 2000, 1000, 500, 300, 100, 50, 0, 0, 0]),
    (2_000_000, [16000, 8000, 4000, 2000, 1000, 1000, 500, 200, 100, 0, 0]),
    (10_000_000, [32000, 16000, 8000, 4000, 2000, 2000, 1000, 500, 200, 200, 100]),
    (usize::MAX, [64000, 32000, 32000, 16000, 4000, 4000, 2000, 2000, 1000, 1000, 500]),
];

/// A word's length in the codebook has 8 bits, so a longer one is always escaped.
const MAX_ENTRY_BYTES: usize = u8::MAX as usize;

/// A text's codebooks, with where their entries occur in it.
#[derive(Clone, Debug)]
pub struct Lexicon {
    pub(super) codebooks: Codebooks,
    /// Each word's number in the codebook, or [`ESCAPED`].
    pub(super) words: Vec<u16>,
    /// For each word, a bit for each level at which an entry starts there. Plain `u16`s, since
    /// with `BitArray` building the lexicon takes up to 3% more instructions.
    pub(super) known: Vec<u16>,
    escapes: Vec<u8>,
}

impl Lexicon {
    /// Counts the words and phrases of `text` and keeps the most frequent.
    pub fn new(text: &Text<'_>) -> Self {
        let (distinct, sequence) = number_words(text);
        let (_, sizes) =
            SIZES.iter().find(|(below, _)| sequence.len() < *below).unwrap_or(&SIZES[SIZES.len() - 1]);
        let mut lexicon = Self::of_words(&distinct, &sequence, sizes[0]);
        drop((distinct, sequence));
        let mut ngrams = Ngrams::new(&lexicon.words, lexicon.codebooks.len(1));
        for (level, &size) in (FIRST_PHRASE_LEVEL..).zip(&sizes[1..]).take_while(|(_, size)| **size > 0) {
            ngrams.next_level(if level == FIRST_PHRASE_LEVEL { 1 } else { 2 });
            for positions in ngrams.most_frequent(size) {
                lexicon.codebooks.push(level, &lexicon.words[positions[0] as usize..][..WORDS[level]]);
                positions.iter().for_each(|&position| lexicon.known[position as usize] |= 1 << level);
            }
        }
        lexicon
    }

    fn of_words(distinct: &Strings, sequence: &[u32], size: usize) -> Self {
        let mut counts = vec![0_u32; distinct.len()];
        sequence.iter().for_each(|&word| counts[word as usize] += 1);
        let mut ranked: Vec<usize> =
            (0..distinct.len()).filter(|&word| distinct.get(word).len() <= MAX_ENTRY_BYTES).collect();
        ranked.sort_by_key(|&word| Reverse(counts[word]));
        ranked.truncate(size);
        let mut numbers = vec![ESCAPED; distinct.len()];
        (0..ESCAPED).zip(&ranked).for_each(|(number, &word)| numbers[word] = number);

        let words: Vec<u16> = sequence.iter().map(|&word| numbers[word as usize]).collect();
        let mut escapes = Vec::new();
        for (&word, _) in sequence.iter().zip(&words).filter(|&(_, &number)| number == ESCAPED) {
            let bytes = distinct.get(word as usize);
            escapes.extend((bytes.len() as u16).to_le_bytes());
            escapes.extend(bytes);
        }
        let known = words.iter().map(|&word| u16::from(word != ESCAPED) << 1).collect();
        Self {
            codebooks: Codebooks::of_words(ranked.iter().map(|&word| distinct.get(word))),
            words,
            known,
            escapes,
        }
    }

    /// The codebooks.
    pub fn codebooks(&self) -> &Codebooks {
        &self.codebooks
    }

    /// The escape section before it is packed: every word that is not in the codebook, each after its 16-bit length.
    pub fn escapes(&self) -> &[u8] {
        &self.escapes
    }

    /// The number of words in the text.
    pub fn word_count(&self) -> usize {
        self.words.len()
    }
}

/// The distinct words by first appearance, and the text as their numbers.
fn number_words(text: &Text<'_>) -> (Strings, Vec<u32>) {
    let mut interner = Interner::new(Strings::new(), 0);
    let number_of = |word: Range<usize>| {
        let known = interner.find(&text.folded[word.start..], word.len(), 0);
        known.unwrap_or_else(|| interner.add(&text.folded[word], 0))
    };
    let sequence = text.words().map(number_of).collect();
    (interner.strings, sequence)
}
