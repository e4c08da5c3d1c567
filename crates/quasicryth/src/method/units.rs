//! What a symbol stands for, in the methods that have codebooks.

use qc_codebook::{Parse, ParseOptions};

use super::{Coded, Task};
use crate::Error;
use crate::survey::Content;

/// Below this many bytes a codebook may cost more than it saves, and trying both ways is quick.
const SMALL_BYTES: usize = 48 << 10;

/// A longer block is sampled in this many stretches, which come to about as much.
const SAMPLE_STRETCHES: usize = 4;

/// Text is in a legacy code page if more than this fraction of it is not UTF-8.
const LEGACY_FRACTION: usize = 16;

/// Bytes must shrink a sample to this percentage, since words gain more from the rest of the block.
const BYTES_PERCENT: usize = 93;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Units {
    Words,
    /// Bytes, with their weights in a codebook.
    CountedBytes,
    /// Bytes, with no codebook.
    PlainBytes,
    /// Counted bytes that are the letters of DNA.
    Bases,
}

impl Units {
    /// Without phrases, which each method seeks in its own way.
    pub(super) fn parse(self, data: &[u8]) -> Result<Parse, Error> {
        let mut options = ParseOptions::default();
        options.min_phrase_uses = u32::MAX;
        match self {
            Self::Words => qc_codebook::parse(data, &options),
            Self::CountedBytes | Self::Bases => qc_codebook::parse_bytes(data),
            Self::PlainBytes => Ok(Parse::of_bytes(data)),
        }
        .map_err(Error::from_codebook)
    }

    /// Codes a block in the units that suit it, trying two where that is in doubt.
    pub(super) fn best(
        content: Content,
        data: &[u8],
        task: &Task<'_>,
        encode: impl Fn(Self, &[u8], &Task<'_>) -> Result<Coded, Error>,
    ) -> Result<Coded, Error> {
        let unmetered = Task { simd: task.simd, meter: task.meter.piece(0, 1) };
        let cost = |units: Self, sample: &[u8]| Ok(encode(units, sample, &unmetered)?.len());
        let (first, second) = match (content, data.len() < SMALL_BYTES) {
            (Content::Text, true) => (Self::Words, Some(Self::PlainBytes)),
            (Content::Text, false) if has_words(data, cost)? => (Self::Words, None),
            (Content::Bases, _) => (Self::Bases, None),
            (_, true) => (Self::CountedBytes, Some(Self::PlainBytes)),
            (_, false) => (Self::CountedBytes, None),
        };
        let coded = encode(first, data, task)?;
        let rival = second.map(|units| encode(units, data, task)).transpose()?;
        Ok(rival.filter(|rival| rival.len() < coded.len()).unwrap_or(coded))
    }
}

/// In a legacy code page of Chinese or Japanese, whole sentences would pass for words. Only a trial
/// tells those from the code pages of alphabets.
fn has_words(text: &[u8], cost: impl Fn(Units, &[u8]) -> Result<usize, Error>) -> Result<bool, Error> {
    let shares = text.chunks_exact(text.len() / SAMPLE_STRETCHES);
    let stretch_len = SMALL_BYTES / SAMPLE_STRETCHES;
    let stretches: Vec<&[u8]> =
        shares.map(|share| &share[(share.len() - stretch_len) / 2..][..stretch_len]).collect();
    let sample = stretches.concat();
    let invalid: usize = sample.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    Ok(LEGACY_FRACTION * invalid <= sample.len()
        || 100 * cost(Units::CountedBytes, &sample)? > BYTES_PERCENT * cost(Units::Words, &sample)?)
}
