//! Writes and reads the phrases. They are sorted by their first tokens, so each first token is sent as a gap
//! from the previous one. Any other token is sent as its weight class and its index within that class, which
//! is short for a common token.

use qc_tiling::Level;

use super::field::{END, Field, FieldContexts};
use super::reader::{OVER_LIMITS, Reader, require};
use crate::codebook::MAX_WEIGHT_CLASS;
use crate::{Codebook, Error};

/// A gap is a sum of fields, of which all but the last are this.
const LONG_GAP: u16 = 255;

fn single_context(field: Field, value: u32) -> FieldContexts {
    field.contexts(value, [0, value, value, 0, 0])
}

/// The summaries start at 0xF0, so that they differ from those of the tokens' weights.
fn weight_contexts(level: Level) -> FieldContexts {
    single_context(Field::Weight, 0xF0 | level.row() as u32)
}

fn gap_contexts(last_gap: u32) -> FieldContexts {
    single_context(Field::Gap, last_gap.min(2))
}

fn class_contexts(before: u32, class_before: u8) -> FieldContexts {
    Field::Class.contexts(0, [0, class_before.into(), before, 0, 0])
}

/// For one byte of a token's index in its class, given the bytes above it and the token before.
fn index_contexts(class: u8, byte: u32, higher: u32, before: u32) -> FieldContexts {
    let place = u32::from(class) << 2 | byte;
    let known = higher << 7 | place;
    Field::Index.contexts(place, [place, known, known, known ^ before << 8, known ^ before << 8])
}

/// The byte positions of an index into `members`, highest first.
fn index_bytes(members: &[u32]) -> impl Iterator<Item = u32> + use<> {
    (0..(usize::BITS - members.len().saturating_sub(1).leading_zeros()).div_ceil(8)).rev()
}

impl Codebook {
    /// The tokens of each weight class.
    fn classes(&self) -> Vec<Vec<u32>> {
        let mut classes = vec![Vec::new(); usize::from(MAX_WEIGHT_CLASS) + 1];
        for (token, entry) in (0..).zip(&self.entries[..self.token_count()]) {
            classes[usize::from(entry.weight_class)].push(token);
        }
        classes
    }

    pub(super) fn write_phrases(&self, put: &mut impl FnMut(u16, FieldContexts)) {
        let classes = self.classes();
        let class_of = |token: u32| self.entries[token as usize].weight_class;
        let (mut first, mut last_gap) = (0, 0);
        for (phrase, entry) in self.phrases.iter().zip(&self.entries[self.token_count()..]) {
            put(phrase.level.row() as u16, single_context(Field::Level, 0));
            let gap = phrase.tokens[0] - first;
            (0..gap / u32::from(LONG_GAP)).for_each(|_| put(LONG_GAP, gap_contexts(last_gap)));
            put((gap % u32::from(LONG_GAP)) as u16, gap_contexts(last_gap));
            (first, last_gap) = (phrase.tokens[0], gap);
            for (&before, &token) in phrase.tokens.iter().zip(&phrase.tokens[1..]) {
                let (class, members) = (class_of(token), &classes[usize::from(class_of(token))]);
                put(class.into(), class_contexts(before, class_of(before)));
                let index = members.partition_point(|&member| member < token) as u32;
                for byte in index_bytes(members) {
                    let known = index >> (8 * byte);
                    put(known as u16 & 0xFF, index_contexts(class, byte, known >> 8, before));
                }
            }
            put(entry.weight_class.into(), weight_contexts(phrase.level));
        }
        put(END, single_context(Field::Level, 0));
    }
}

impl<Get: FnMut(FieldContexts) -> u16> Reader<Get> {
    pub(super) fn phrases(&mut self) -> Result<(), Error> {
        let (classes, token_bytes) = (self.codebook.classes(), self.codebook.bytes.len());
        let (mut tokens, mut last_gap): (Vec<u32>, u32) = (vec![0], 0);
        while let Some(row) = self.item(single_context(Field::Level, 0)) {
            let level = Level::of_row(row.into()).ok_or(Error::Malformed("a phrase level above 9"))?;
            last_gap = self.gap(tokens[0], last_gap)?;
            tokens.truncate(1);
            tokens[0] += last_gap;
            for at in 1..level.words() {
                tokens.push(self.token(&classes, tokens[at - 1])?);
            }
            require(self.codebook.push_phrase(level, &tokens), OVER_LIMITS)?;
            require(
                self.codebook.bytes.len() - token_bytes <= self.text_len,
                "phrases whose total length is above the original's",
            )?;
            self.weight(weight_contexts(level))?;
        }
        Ok(())
    }

    fn gap(&mut self, from: u32, last_gap: u32) -> Result<u32, Error> {
        let mut gap = 0;
        loop {
            let part = (self.get)(gap_contexts(last_gap));
            gap += u32::from(part);
            if (from + gap) as usize >= self.codebook.token_count() {
                return Err(Error::Malformed("a gap that puts a phrase's first token beyond the last token"));
            } else if part != LONG_GAP {
                return Ok(gap);
            }
        }
    }

    fn token(&mut self, classes: &[Vec<u32>], before: u32) -> Result<u32, Error> {
        let class = (self.get)(class_contexts(before, self.codebook.entries[before as usize].weight_class));
        let members = classes
            .get(usize::from(class))
            .ok_or(Error::Malformed("a phrase with a token class above 31"))?;
        let index = index_bytes(members).fold(0, |higher, byte| {
            higher << 8 | u32::from((self.get)(index_contexts(class as u8, byte, higher, before)) & 0xFF)
        });
        members
            .get(index as usize)
            .copied()
            .ok_or(Error::Malformed("a phrase with a token index that is not below the size of its class"))
    }
}
