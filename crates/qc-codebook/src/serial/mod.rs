//! The codebook as a series of small fields, each with the contexts that predict it.
//!
//! The caller supplies the entropy coder, so this crate knows no model.

mod phrases;
mod tokens;

use crate::codebook::MAX_WEIGHT_CLASS;
use crate::{Codebook, Error};

/// Every field is below this.
pub const FIELD_VALUES: u16 = END + 1;

/// The number of contexts that come with a field.
pub const FIELD_CONTEXTS: usize = 5;

/// Every kind of field is below this.
pub const FIELD_KINDS: usize = Field::Index as usize + 1;

/// What both sides know when a field is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldContexts {
    /// What the field is. Fields of one kind have similar values.
    pub kind: u8,
    /// Whether it is a count or a code, and so usually below a dozen, rather than any byte.
    pub is_small: bool,
    /// The best single predictor, for a coder with few contexts.
    pub summary: u8,
    /// Things that predict it, from the most general to the most particular.
    pub values: [u32; FIELD_CONTEXTS],
}

/// Ends a stem, its forms, the tokens or the phrases.
const END: u16 = 256;

const TOO_LARGE: &str = "more entries than its text could need";

#[derive(Clone, Copy)]
enum Field {
    SharedLength,
    FirstByte,
    Byte,
    Form,
    Weight,
    Level,
    Gap,
    Class,
    Index,
}

impl Field {
    /// The summary is the low byte of `summary`. Contexts are the low 28 bits of `values`, over the kind.
    #[inline]
    fn contexts(self, summary: u32, values: [u32; FIELD_CONTEXTS]) -> FieldContexts {
        FieldContexts {
            kind: self as u8,
            is_small: !matches!(self, Self::FirstByte | Self::Byte | Self::Gap | Self::Index),
            summary: summary as u8,
            values: values.map(|value| value << 4 | self as u32),
        }
    }
}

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
        let mut reader = Reader { codebook: Self::default(), get, text_len };
        reader.tokens()?;
        reader.phrases()?;
        Ok(reader.codebook)
    }
}

struct Reader<Get> {
    codebook: Codebook,
    get: Get,
    text_len: usize,
}

fn require(condition: bool, otherwise: &'static str) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Malformed(otherwise)) }
}

impl<Get: FnMut(FieldContexts) -> u16> Reader<Get> {
    /// The next field, unless it ends a list.
    #[inline]
    fn item(&mut self, contexts: FieldContexts) -> Option<u16> {
        Some((self.get)(contexts)).filter(|&value| value < END)
    }

    /// Reads the weight class of the latest entry.
    #[inline]
    fn weight(&mut self, contexts: FieldContexts) -> Result<u16, Error> {
        let class = (self.get)(contexts);
        require(class <= MAX_WEIGHT_CLASS, "an impossible weight")?;
        if let Some(entry) = self.codebook.entries.last_mut() {
            entry.weight_class = class as u8;
        }
        Ok(class)
    }
}
