//! The eleven codebooks, their section of the archive, and turning events back into text.

use super::event::{FIRST_PHRASE_LEVEL, WORDS};
use super::{Event, LEVELS};
use crate::Error;
use crate::expand::copy_entry;

const SHORT_COUNTS: Error = Error::Malformed("fewer than the 22 bytes of its entry counts");
const SHORT_WORD: Error = Error::Malformed("a word whose length is more than the bytes left in the section");
const SHORT_PHRASE: Error = Error::Malformed("a phrase count that is more than the section holds");

/// The words and phrases that events refer to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Codebooks {
    /// The words, concatenated. Word k is `bytes[bounds[k]..bounds[k + 1]]`.
    bytes: Vec<u8>,
    bounds: Vec<u32>,
    /// For each level, its entries' word numbers, concatenated. A word's entry is its own number.
    entries: [Vec<u16>; LEVELS],
    /// For each level, the length in bytes of each entry's text.
    lengths: [Vec<u32>; LEVELS],
}

fn take_u16(bytes: &mut &[u8]) -> Option<u16> {
    let (number, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u16::from_le_bytes(*number))
}

impl Codebooks {
    /// The most bytes that [`to_bytes`](Self::to_bytes) can give.
    pub const MAX_BYTES: usize = {
        let (mut level, mut entry_bytes) = (FIRST_PHRASE_LEVEL, 1 + u8::MAX as usize);
        while level < LEVELS {
            entry_bytes += 2 * WORDS[level];
            level += 1;
        }
        2 * (LEVELS - 1) + u16::MAX as usize * entry_bytes
    };

    /// Codebooks with these `words` and no phrases. There must be at most 65,535 words, of at most 255 bytes
    /// each.
    pub(super) fn of_words<'word>(words: impl IntoIterator<Item = &'word [u8]>) -> Self {
        let mut codebooks = Self {
            bytes: Vec::new(),
            bounds: vec![0],
            entries: Default::default(),
            lengths: Default::default(),
        };
        for (number, word) in (0..u16::MAX).zip(words) {
            codebooks.bytes.extend(word);
            codebooks.bounds.push(codebooks.bytes.len() as u32);
            codebooks.push(1, &[number]);
        }
        codebooks
    }

    pub(super) fn push(&mut self, level: usize, words: &[u16]) {
        self.lengths[level].push(words.iter().map(|&word| self.word_range(word).len() as u32).sum());
        self.entries[level].extend(words);
    }

    #[inline]
    fn word_range(&self, word: u16) -> std::ops::Range<usize> {
        self.bounds[usize::from(word)] as usize..self.bounds[usize::from(word) + 1] as usize
    }

    pub(super) fn entries_of(&self, level: usize) -> impl Iterator<Item = &[u16]> {
        self.entries[level].chunks_exact(WORDS[level])
    }

    #[inline]
    fn words_of(&self, event: Event) -> &[u16] {
        &self.entries[event.level()][usize::from(event.index()) * event.words()..][..event.words()]
    }

    /// The number of entries at `level`, which is 0 for escapes.
    #[inline]
    pub fn len(&self, level: usize) -> usize {
        self.lengths.get(level).map_or(0, Vec::len)
    }

    /// The length in bytes of the text of `event`, if it is an entry.
    #[inline]
    pub fn text_len(&self, event: Event) -> Option<u32> {
        self.lengths[event.level()].get(usize::from(event.index())).copied()
    }

    /// The folded text of `event`, if it is an entry.
    pub fn text(&self, event: Event) -> Option<Vec<u8>> {
        self.text_len(event)?;
        Some(
            self.words_of(event)
                .iter()
                .flat_map(|&word| &self.bytes[self.word_range(word)])
                .copied()
                .collect(),
        )
    }

    /// The codebook section before it is packed.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes: Vec<u8> =
            (1..LEVELS).flat_map(|level| (self.len(level) as u16).to_le_bytes()).collect();
        for word in self.entries[1].iter().map(|&word| &self.bytes[self.word_range(word)]) {
            bytes.push(word.len() as u8);
            bytes.extend(word);
        }
        bytes.extend(self.entries[FIRST_PHRASE_LEVEL..].iter().flatten().flat_map(|word| word.to_le_bytes()));
        bytes
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    ///
    /// # Errors
    /// If a record is cut short or a phrase has an unknown word.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, Error> {
        let mut counts = [0; LEVELS];
        for count in &mut counts[1..] {
            *count = take_u16(&mut bytes).ok_or(SHORT_COUNTS)?;
        }
        let words = (0..counts[1]).map(|_| {
            bytes.split_off_first().and_then(|&len| bytes.split_off(..len.into())).ok_or(SHORT_WORD)
        });
        let mut codebooks = Self::of_words(words.collect::<Result<Vec<&[u8]>, Error>>()?);
        for level in FIRST_PHRASE_LEVEL..LEVELS {
            for _ in 0..counts[level] {
                let phrase = (0..WORDS[level])
                    .map(|_| take_u16(&mut bytes).ok_or(SHORT_PHRASE))
                    .collect::<Result<Vec<u16>, Error>>()?;
                if phrase.iter().any(|&word| word >= counts[1]) {
                    return Err(Error::Malformed(
                        "a phrase with a word number that is not below the word count",
                    ));
                }
                codebooks.push(level, &phrase);
            }
        }
        Ok(codebooks)
    }

    /// The folded text of `events`, which must be `len` bytes long. `escapes` is the unpacked escape section.
    ///
    /// # Errors
    /// If an event is not an entry, the escapes run out, the text has another length, or memory is short.
    pub fn expand(&self, events: &[Event], mut escapes: &[u8], len: usize) -> Result<Vec<u8>, Error> {
        let mut text = crate::expand::buffer(len)?;
        let mut end = 0;
        let mut append = |bytes: &[u8], word: std::ops::Range<usize>| {
            if word.len() > len - end {
                return Err(Error::WrongLength(len));
            }
            end += copy_entry(&mut text[end..], bytes, word);
            Ok(())
        };
        for &event in events {
            if event == Event::ESCAPE {
                let word_len = take_u16(&mut escapes).ok_or(Error::EscapesRunOut)?.into();
                let rest = escapes.get(word_len..).ok_or(Error::EscapesRunOut)?;
                append(std::mem::replace(&mut escapes, rest), 0..word_len)?;
            } else if usize::from(event.index()) >= self.len(event.level()) {
                return Err(Error::UnknownSymbol(event.index().into()));
            } else if event.level() < FIRST_PHRASE_LEVEL {
                append(&self.bytes, self.word_range(event.index()))?;
            } else {
                self.words_of(event)
                    .iter()
                    .try_for_each(|&word| append(&self.bytes, self.word_range(word)))?;
            }
        }
        text.truncate(end);
        if end == len { Ok(text) } else { Err(Error::WrongLength(len)) }
    }
}
