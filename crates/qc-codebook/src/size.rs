//! How large a parse is, in two bytes, so that a block's header can say what memory it needs.

use crate::Parse;
use crate::codebook::MAX_SYMBOLS;
use crate::vocabulary::SPELLING_TERMS;

/// A count is stored as an exponent above this many bits of fraction, and is rounded up.
const FRACTION_BITS: u32 = 3;

/// Upper bounds on the counts of a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Size {
    /// The length of the text in symbols.
    pub symbols: usize,
    /// The length of the codebook.
    pub entries: usize,
}

fn count_of(code: u8) -> u64 {
    let fraction = u64::from(code) % (1 << FRACTION_BITS);
    ((1 << FRACTION_BITS) + fraction) << (code >> FRACTION_BITS)
}

impl Size {
    /// A parse of fewer symbols needs so little memory that a block does not spend the bytes to state its
    /// size.
    pub const MIN_STATED_SYMBOLS: usize = 16 << 10;

    /// The bounds that hold for any text of `len` bytes.
    pub fn limit(len: usize) -> Self {
        Self { symbols: len, entries: len.saturating_add(SPELLING_TERMS).min(MAX_SYMBOLS) }
    }

    /// The two bytes for a block's header, or `None` if the parse is too short to need them.
    pub fn to_bytes(self) -> Option<[u8; 2]> {
        let code =
            |count: usize| (0..=u8::MAX).find(|&code| count_of(code) >= count as u64).unwrap_or(u8::MAX);
        (self.symbols >= Self::MIN_STATED_SYMBOLS).then(|| [self.symbols, self.entries].map(code))
    }

    /// The inverse of [`to_bytes`](Self::to_bytes), capped at the [`limit`](Self::limit) for `len` bytes.
    pub fn from_bytes(bytes: Option<[u8; 2]>, len: usize) -> Self {
        let (limit, [symbols, entries]) = (Self::limit(len), bytes.unwrap_or([u8::MAX; 2]));
        let within = |code: u8, limit: usize| count_of(code).min(limit as u64) as usize;
        Self { symbols: within(symbols, limit.symbols), entries: within(entries, limit.entries) }
    }

    /// About the most memory that the symbols and the codebook take.
    pub fn memory(self) -> u64 {
        const BYTES_PER_ENTRY: u64 = 72;
        size_of::<u32>() as u64 * self.symbols as u64 + BYTES_PER_ENTRY * self.entries as u64
    }
}

impl Parse {
    /// Its numbers of symbols and of codebook entries.
    #[doc(hidden)]
    pub fn size(&self) -> Size {
        Size { symbols: self.symbols.len(), entries: self.codebook.len() }
    }
}
