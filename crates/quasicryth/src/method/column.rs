//! What a transform tells listings about the data that it split.

/// A part of a stream that people would know by name, such as a table's column or a log's field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its key or heading. This comes from the original data and may be any bytes, so escape it before
    /// showing it.
    pub name: Vec<u8>,
    /// What its values are, in a word.
    pub kind: String,
    /// The bytes that it takes in the original.
    pub original_bytes: u64,
    /// The bytes that it takes in each of the transform's streams, before those are coded.
    pub stream_bytes: Vec<u64>,
    /// An estimate of the bytes that it takes in the block's payload, assuming that each stream shrinks
    /// evenly. The listing computes this, so a transform need not set it.
    pub coded_bytes: u64,
    /// Set if the column's heading may be in an earlier block: its index in the table, and the table's number
    /// of fields.
    pub(crate) field: Option<(usize, usize)>,
    /// All the headings of the block's table. Only one of the block's columns carries them.
    pub(crate) headings: Vec<Vec<u8>>,
}
