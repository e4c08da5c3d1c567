//! What a transform tells listings about the data that it split.

/// A part of a stream that people would know by name, such as a table's column or a log's field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its key or heading. These are any bytes of the original, so escape them before showing them.
    pub name: Vec<u8>,
    /// What its values are, in a word.
    pub kind: String,
    /// What it takes of the original.
    pub original_bytes: u64,
    /// What it takes of each of the transform's streams, before those are coded.
    pub stream_bytes: Vec<u64>,
    /// What it takes of the block's payload, if all of a stream shrinks alike. The listing works this out.
    pub coded_bytes: u64,
    /// If its heading may be in an earlier block: its number in the table from 0, and the number of fields.
    pub(crate) field: Option<(usize, usize)>,
    /// The headings of the block's table, which one of its columns has.
    pub(crate) headings: Vec<Vec<u8>>,
}
