//! Writes literals to the text without branching on their kind. A copy only leaves a gap of arbitrary bytes,
//! which `gaps` fills afterwards.

use super::codebook::{Entries, Step, Text};
use super::{OVERRUN, SLACK_BYTES};
use crate::Error;

/// Where the next token goes. A word is written with a space after it, which the next token may overwrite.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    at: usize,
    /// 1 if the latest token was a word, and otherwise 0.
    is_after_word: usize,
}

impl Cursor {
    /// The length of the text, if it ends here.
    pub(super) fn end(self) -> usize {
        self.at - self.is_after_word
    }

    /// Writes `value`, and returns where it starts.
    #[inline(always)]
    fn write(
        &mut self,
        value: u32,
        (texts, steps): (&[Text], &[Step]),
        room: &mut [u8],
    ) -> Result<usize, Error> {
        let (text, step) = (&texts[value as usize], &steps[value as usize]);
        let start = self.at - (self.is_after_word & usize::from(step.drops_space));
        if start > room.len() - size_of::<Text>() {
            return Err(OVERRUN);
        }
        room[start..][..size_of::<Text>()].copy_from_slice(text);
        *self = Self { at: start + usize::from(step.len), is_after_word: step.ends_word.into() };
        Ok(start)
    }

    /// Returns the cursor, or an error if it has passed the end of the text.
    #[inline(always)]
    fn checked(self, room: &[u8]) -> Result<Self, Error> {
        if self.end() + SLACK_BYTES <= room.len() { Ok(self) } else { Err(OVERRUN) }
    }
}

/// Writes `items`, leaving a gap for each copy, and records in `starts` where each item begins.
#[inline(always)]
pub(super) fn words(
    items: &[u32],
    entries: &Entries,
    starts: &mut [u32],
    room: &mut [u8],
    mut cursor: Cursor,
) -> Result<Cursor, Error> {
    assert!(room.len() >= SLACK_BYTES);
    let entries = (entries.texts.as_slice(), &entries.steps[..entries.texts.len()]);
    for (&item, start) in items.iter().zip(starts) {
        *start = cursor.write(item, entries, room)? as u32;
    }
    cursor.checked(room)
}

/// Writes `tokens`, among which there are no copies.
#[inline(always)]
pub(super) fn tokens(
    tokens: &[u32],
    entries: &Entries,
    room: &mut [u8],
    mut cursor: Cursor,
) -> Result<Cursor, Error> {
    assert!(room.len() >= SLACK_BYTES);
    let entries = (entries.texts.as_slice(), &entries.steps[..entries.texts.len()]);
    for &token in tokens {
        cursor.write(token, entries, room)?;
    }
    cursor.checked(room)
}
