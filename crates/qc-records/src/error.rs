use qc_ac::field::FieldError;

/// Why records could not be coded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, a field of the schema or a decoded number is unreadable or out of range.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// The static tables, or the values coded with them, are cut off.
    #[error(transparent)]
    Coder(#[from] qc_ac::Error),
    /// A cell names a node that does not exist, is wider than its padding, or runs past the end of the text.
    /// The number is that of the first cell of its chunk.
    #[error("the records from cell {0} do not fit the schema or the length")]
    Cells(usize),
    /// The system refused memory.
    #[error("could not allocate memory for the records")]
    OutOfMemory,
}

#[doc(hidden)]
impl From<qc_ac::memory::OutOfMemory> for Error {
    fn from(_: qc_ac::memory::OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}
