//! The crate's error type.

use qc_ac::field::FieldError;

/// Why a block of arrays could not be coded or decoded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// A field of the parameters or the payload is wrong.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// The code of a slab is.
    #[error(transparent)]
    Slab(#[from] qc_srlz::Error),
    /// The code of the bytes between the slabs is.
    #[error(transparent)]
    Filler(#[from] qc_ppm::Error),
    /// A slab's samples, and its layers.
    #[error("{0} samples do not make {1} layers of whole bytes")]
    Layers(usize, usize),
}

impl Error {
    /// Whether the system refused memory, and so the block may be sound.
    pub fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Slab(qc_srlz::Error::OutOfMemory) | Self::Filler(qc_ppm::Error::OutOfMemory))
    }
}
