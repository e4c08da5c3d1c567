//! The kinds of data that the caller can name. Each selects the units of the parse and a tuning of the model.

use qc_codebook::Units;

/// The kind of data that a model is set up for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// Text, as words and phrases.
    Words,
    /// Tables and counters, as words predicted from the row above.
    Rows,
    /// Data without words.
    Bytes,
    /// Random keys or hashes, in which long contexts find nothing.
    Keys,
    /// Data too short to pay for storing a codebook.
    FixedBytes,
    /// The letters of DNA.
    Bases,
    /// Machine code, or its addresses.
    Code,
    /// Binary data whose rows repeat with small changes.
    Table,
}

impl Preset {
    /// What the symbols of this preset stand for.
    pub fn units(self) -> Units {
        match self {
            Self::Words | Self::Rows => Units::Words,
            Self::Bytes | Self::Keys | Self::Bases | Self::Code | Self::Table => Units::Bytes,
            Self::FixedBytes => Units::FixedBytes,
        }
    }
}
