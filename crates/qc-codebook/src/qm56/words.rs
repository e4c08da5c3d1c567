//! A text as case-folded words.

use std::borrow::Cow;
use std::ops::Range;

use super::{case, token};
use crate::Error;

/// The format counts words in 32 bits, and a word can be one byte.
pub const MAX_TEXT_BYTES: usize = u32::MAX as usize;

/// Input with a NUL among this many first bytes counts as binary, and its case is not folded.
const BINARY_PROBE_BYTES: usize = 8192;

/// An escape's length has 16 bits, so a longer token becomes several words.
const MAX_WORD_BYTES: usize = u16::MAX as usize;

/// An input with its case separated.
#[derive(Clone, Debug)]
pub struct Text<'input> {
    pub(super) folded: Cow<'input, [u8]>,
    marks: Option<Vec<u8>>,
}

impl<'input> Text<'input> {
    /// Separates the case of `input`, unless it is binary.
    ///
    /// # Errors
    /// If `input` is longer than [`MAX_TEXT_BYTES`].
    pub fn new(input: &'input [u8]) -> Result<Self, Error> {
        if input.len() as u64 > MAX_TEXT_BYTES as u64 {
            return Err(Error::TextTooLong(input.len()));
        }
        if input[..input.len().min(BINARY_PROBE_BYTES)].contains(&0) {
            return Ok(Self { folded: input.into(), marks: None });
        }
        let (folded, marks) = case::fold(input);
        Ok(Self { folded: folded.into(), marks: Some(marks) })
    }

    /// A case mark for each token, or `None` for binary input.
    pub fn marks(&self) -> Option<&[u8]> {
        self.marks.as_deref()
    }

    /// Where each word is in the input.
    pub fn words(&self) -> impl Iterator<Item = Range<usize>> {
        let (mut tokens, mut token) = (token::tokens(&self.folded), 0..0);
        std::iter::from_fn(move || {
            if token.is_empty() {
                token = tokens.next()?;
            }
            let word = token.start..token.start + token.len().min(MAX_WORD_BYTES);
            token.start = word.end;
            Some(word)
        })
    }
}
