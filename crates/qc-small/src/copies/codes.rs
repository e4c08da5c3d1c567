//! All the prefix codes of a dictionary.

use qc_ac::field::{FieldError, check};

use super::alphabet::{
    CONTEXTS, DistanceBuckets, FIRST_DISTANCE, FIRST_POSITION, LengthBuckets, PositionBuckets, REPEAT,
    SOURCE_CODES, SOURCES, TOKENS,
};
use super::code::Code;
use crate::mixing::BYTES;
use crate::prior;

/// The codes as they are stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lengths {
    /// For each context, the index of its code in `tokens`.
    pub(super) numbers: [u8; CONTEXTS],
    pub(super) tokens: Vec<[u8; TOKENS]>,
    pub(super) sources: [[u8; SOURCES]; SOURCE_CODES],
}

impl Lengths {
    /// Codes that suit text, after a dictionary of `content_len` bytes.
    pub(crate) fn untrained(content_len: usize) -> Self {
        /// The counts of the escape and of the shortest copy lengths, on the scale of [`prior::counts`].
        /// Longer copies are rarer still, and use the escape.
        const ESCAPES: u32 = 16;
        const LENGTHS: [u32; 20] =
            [24, 256, 192, 128, 96, 64, 48, 40, 56, 40, 32, 24, 32, 24, 16, 12, 16, 8, 8, 8];
        const _: () = assert!(LENGTHS.len() < LengthBuckets::COUNT);
        let mut tokens = [0; TOKENS];
        tokens[..BYTES].copy_from_slice(&prior::counts().map(|count| if count > 1 { count } else { 0 }));
        tokens[BYTES..][..LENGTHS.len()].copy_from_slice(&LENGTHS);
        tokens[TOKENS - 1] = ESCAPES;
        let sources = [Code::lengths_for(&untrained_sources(content_len)); SOURCE_CODES];
        Self { numbers: [0; CONTEXTS], tokens: vec![Code::lengths_for(&tokens)], sources }
    }

    pub(crate) fn read(bytes: &mut &[u8]) -> Result<Self, FieldError> {
        let numbers: [u8; CONTEXTS] = take_array(bytes)?;
        let tokens =
            (0..=numbers.into_iter().fold(0, u8::max)).map(|_| take_code(bytes)).collect::<Result<_, _>>()?;
        let mut sources = [[0; SOURCES]; SOURCE_CODES];
        for lengths in &mut sources {
            *lengths = take_code(bytes)?;
        }
        Ok(Self { numbers, tokens, sources })
    }

    pub(crate) fn write(&self, bytes: &mut Vec<u8>) {
        bytes
            .extend(self.numbers.iter().chain(self.tokens.as_flattened()).chain(self.sources.as_flattened()));
    }
}

fn untrained_sources(content_len: usize) -> [u32; SOURCES] {
    let mut counts = [0; SOURCES];
    for (bucket, count) in counts[FIRST_DISTANCE..FIRST_POSITION].iter_mut().enumerate() {
        *count = match DistanceBuckets::start(bucket).0 {
            0..8 => 2,
            8..32 | 1024..4096 => 8,
            32..1024 => 16,
            4096..16384 => 4,
            _ => 0,
        };
    }
    // Any position is as likely as any other.
    for (bucket, count) in counts[FIRST_POSITION..][..PositionBuckets::COUNT].iter_mut().enumerate() {
        let (start, bits) = PositionBuckets::start(bucket);
        *count = (256 * content_len.saturating_sub(start).min(1 << bits) as u64 / content_len.max(1) as u64)
            as u32;
    }
    (counts[REPEAT], counts[SOURCES - 1]) = (if content_len > 0 { 64 } else { 16 }, 4);
    counts
}

pub(crate) fn take_array<const LEN: usize>(bytes: &mut &[u8]) -> Result<[u8; LEN], FieldError> {
    let (taken, rest) = bytes.split_first_chunk().ok_or(FieldError::Unreadable("table of lengths"))?;
    *bytes = rest;
    Ok(*taken)
}

/// Takes the lengths of one code. An encoder must be able to write any symbol, so the escape must have a
/// word.
fn take_code<const SYMBOLS: usize>(bytes: &mut &[u8]) -> Result<[u8; SYMBOLS], FieldError> {
    let lengths = take_array(bytes)?;
    check("length of the escape's word", lengths[SYMBOLS - 1].into(), 1..=u8::MAX.into())?;
    Code::check(&lengths).map(|()| lengths)
}

/// The codes with their tables.
pub(crate) struct Codes {
    pub(super) numbers: [u8; CONTEXTS],
    pub(super) tokens: Vec<Code<TOKENS>>,
    pub(super) sources: [Code<SOURCES>; SOURCE_CODES],
}

impl Codes {
    pub(crate) fn new(lengths: &Lengths) -> Self {
        let tokens = lengths.tokens.iter().copied().map(Code::new).collect();
        Self { numbers: lengths.numbers, tokens, sources: lengths.sources.map(Code::new) }
    }

    /// The memory that the codes made from `lengths` take, in bytes.
    pub(crate) fn bytes(lengths: &Lengths) -> usize {
        size_of::<Self>() + lengths.tokens.len() * size_of::<Code<TOKENS>>()
    }

    #[inline(always)]
    pub(super) fn for_token(&self, context: usize) -> &Code<TOKENS> {
        &self.tokens[usize::from(self.numbers[context])]
    }
}
