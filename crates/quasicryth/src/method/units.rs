//! What a symbol stands for, in the methods that have codebooks.

use qc_codebook::{Parse, ParseOptions};

use super::Coded;
use crate::Error;
use crate::survey::Content;

/// Below this many bytes a codebook may cost more than it saves, and trying both ways is quick.
const SMALL_BYTES: usize = 48 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Units {
    Words,
    /// Bytes, with their weights in a codebook.
    CountedBytes,
    /// Bytes, with no codebook.
    PlainBytes,
}

impl Units {
    /// Without phrases, which each method seeks in its own way.
    pub(super) fn parse(self, data: &[u8]) -> Result<Parse, Error> {
        let mut options = ParseOptions::default();
        options.min_phrase_uses = u32::MAX;
        match self {
            Self::Words => qc_codebook::parse(data, &options),
            Self::CountedBytes => qc_codebook::parse_bytes(data),
            Self::PlainBytes => Ok(Parse::of_bytes(data)),
        }
        .map_err(Error::from_codebook)
    }

    /// Codes a block of `len` bytes in the units that suit it, trying two where that is in doubt.
    pub(super) fn best(
        content: Content,
        len: usize,
        encode: impl Fn(Self) -> Result<Coded, Error>,
    ) -> Result<Coded, Error> {
        let (first, second) = match (content, len < SMALL_BYTES) {
            (Content::Text, true) => (Self::Words, Some(Self::PlainBytes)),
            (Content::Text, false) => (Self::Words, None),
            (_, true) => (Self::CountedBytes, Some(Self::PlainBytes)),
            (_, false) => (Self::CountedBytes, None),
        };
        let (coded, rival) = (encode(first)?, second.map(encode).transpose()?);
        Ok(rival.filter(|rival| rival.len() < coded.len()).unwrap_or(coded))
    }
}
