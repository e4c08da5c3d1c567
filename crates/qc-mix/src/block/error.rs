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
    /// The model refuses its parameters, its alphabet or its lanes.
    #[error(transparent)]
    Model(crate::Error),
    /// The system refused memory.
    #[error("could not allocate memory for the block")]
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

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::OutOfMemory(_) => Self::OutOfMemory,
            other => Self::Model(other),
        }
    }
}
