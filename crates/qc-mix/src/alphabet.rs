//! Static facts about each symbol, which the caller supplies. They shape the tree and feed the contexts.

use crate::Error;

/// The most symbols in an alphabet.
pub const MAX_SYMBOLS: usize = 1 << 20;

/// The most groups in an alphabet.
pub const MAX_GROUPS: u8 = 15;

/// Describes one symbol. Only `weight_class` is required; the other fields improve prediction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolInfo {
    /// The bit length of its count, at most 31. A symbol of class 0 cannot be coded.
    pub weight_class: u8,
    /// Symbols that behave alike should share a group, below [`MAX_GROUPS`].
    pub group: u8,
    /// A coarse class, such as "a number" or "a comma". With 0 the symbol leaves the history of shapes
    /// unchanged.
    pub shape: u8,
    /// The columns that it advances or, if it contains a line break, the column at which it ends.
    pub width: u8,
    /// How many line breaks it holds.
    pub line_breaks: u8,
    /// Whether it closes a bracket that was open before it.
    pub closes: bool,
    /// The ASCII bracket that it leaves open, or 0.
    pub opens: u8,
    /// Whether it opens or closes a quotation.
    pub quotes: bool,
    /// An identifier shared by all inflections of the symbol's last word, or 0 if it has no word.
    pub stem: u32,
    /// Whether it is a number.
    pub is_number: bool,
}

/// Checks that every one of `symbols` can be coded.
pub(crate) fn check(alphabet: &[SymbolInfo], symbols: &[u32]) -> Result<(), Error> {
    let is_known = |symbol: u32| alphabet.get(symbol as usize).is_some_and(|info| info.weight_class > 0);
    symbols
        .iter()
        .find(|&&symbol| !is_known(symbol))
        .map_or(Ok(()), |&unknown| Err(Error::UnknownSymbol(unknown)))
}
