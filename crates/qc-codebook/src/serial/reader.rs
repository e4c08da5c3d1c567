//! The state for reading a codebook, shared by its tokens and its phrases.

use super::field::{END, FieldContexts};
use crate::codebook::MAX_WEIGHT_CLASS;
use crate::{Codebook, Error};

pub(super) const OVER_LIMITS: &str = "more than 2^20 entries or 2^25 bytes of text";

pub(super) struct Reader<Get> {
    pub(super) codebook: Codebook,
    pub(super) get: Get,
    pub(super) text_len: usize,
    pub(super) max_entries: usize,
}

pub(super) fn require(condition: bool, otherwise: &'static str) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Malformed(otherwise)) }
}

impl<Get: FnMut(FieldContexts) -> u16> Reader<Get> {
    /// The next field, unless it ends a list.
    #[inline]
    pub(super) fn item(&mut self, contexts: FieldContexts) -> Option<u16> {
        Some((self.get)(contexts)).filter(|&value| value < END)
    }

    /// Reads the weight class of the latest entry.
    #[inline]
    pub(super) fn weight(&mut self, contexts: FieldContexts) -> Result<u16, Error> {
        require(self.codebook.len() <= self.max_entries, "more entries than its block states")?;
        let class = (self.get)(contexts);
        require(class <= MAX_WEIGHT_CLASS, "a weight class above 31")?;
        if let Some(entry) = self.codebook.entries.last_mut() {
            entry.weight_class = class as u8;
        }
        Ok(class)
    }
}
