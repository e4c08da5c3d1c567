use qc_ac::field::FieldError;

/// Why a block could not be coded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter or a count is unreadable or out of range.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// The text is too long for a codebook, or the codebook or its symbols are damaged.
    #[error(transparent)]
    Codebook(qc_codebook::Error),
    /// The coded tables or values are cut off.
    #[error(transparent)]
    Coder(#[from] qc_ac::Error),
    /// A copy reaches before the start, or the items do not make the announced number of tokens, which is
    /// given here.
    #[error("the literals and copies do not make the {0} tokens announced")]
    Items(usize),
    /// The literals and copies of a part are invalid. The string says how.
    #[error("the literals and copies {0}")]
    Part(&'static str),
    /// The system refused memory.
    #[error("could not allocate memory for the tokens")]
    OutOfMemory,
}

impl From<qc_codebook::Error> for Error {
    fn from(error: qc_codebook::Error) -> Self {
        match error {
            qc_codebook::Error::OutOfMemory(_) => Self::OutOfMemory,
            other => Self::Codebook(other),
        }
    }
}

#[doc(hidden)]
impl From<qc_ac::memory::OutOfMemory> for Error {
    fn from(_: qc_ac::memory::OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}
