//! The choice of what a symbol stands for.

use crate::{Error, Parse, ParseOptions, parse, parse_bytes};

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// Words and marks.
    Words,
    /// Bytes, with their weights in a codebook.
    Bytes,
    /// Bytes in the [fixed codebook](crate::Codebook::of_bytes), which need not be sent. This suits short inputs.
    FixedBytes,
}

impl Units {
    /// Cuts `data` into these units. It joins no phrases, since each codec has its own way to find them.
    ///
    /// # Errors
    /// As for [`parse`](fn@parse).
    pub fn parse(self, data: &[u8]) -> Result<Parse, Error> {
        match self {
            Self::Words => parse(data, &ParseOptions { min_phrase_uses: u32::MAX, ..Default::default() }),
            Self::Bytes => parse_bytes(data),
            Self::FixedBytes => Ok(Parse::of_bytes(data)),
        }
    }
}
