//! The codebook as a series of small fields, each with the contexts that predict it.
//!
//! The caller supplies the entropy coder, or takes static tables.

mod field;
mod phrases;
mod reader;
mod tables;
mod tokens;

pub use field::{FIELD_CONTEXTS, FIELD_KINDS, FIELD_VALUES, FieldContexts};
use reader::Reader;

use crate::{Codebook, Error};

impl Codebook {
    /// Hands every field of the codebook to `put`, which should entropy-code it.
    pub fn write(&self, mut put: impl FnMut(u16, FieldContexts)) {
        self.write_tokens(&mut put);
        self.write_phrases(&mut put);
    }

    /// Rebuilds the codebook of a text of `text_len` bytes from the fields that `get` returns.
    ///
    /// # Errors
    /// If the fields are not a codebook, or describe a larger one than such a text can have.
    pub fn read(text_len: usize, get: impl FnMut(FieldContexts) -> u16) -> Result<Self, Error> {
        Self::read_at_most(text_len, usize::MAX, get)
    }

    /// As [`read`](Self::read), for a codebook of at most `max_entries`.
    ///
    /// # Errors
    /// As for [`read`](Self::read), or if the codebook has more entries.
    #[doc(hidden)]
    pub fn read_at_most(
        text_len: usize,
        max_entries: usize,
        get: impl FnMut(FieldContexts) -> u16,
    ) -> Result<Self, Error> {
        let mut reader = Reader { codebook: Self::default(), get, text_len, max_entries };
        reader.tokens()?;
        reader.phrases()?;
        Ok(reader.codebook)
    }
}
