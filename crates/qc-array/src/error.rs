//! The crate's error type.

use qc_ac::field::FieldError;

/// Why a block of arrays could not be coded or decoded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// A field of the parameters or the payload is wrong.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// The code of a slab is damaged, or its coder failed.
    #[error(transparent)]
    Slab(#[from] qc_srlz::Error),
    /// The code of the bytes between the slabs is damaged, or its coder failed.
    #[error(transparent)]
    Filler(#[from] qc_ppm::Error),
    /// A slab's number of samples does not divide into its number of layers.
    #[error("{0} samples do not make {1} layers of whole bytes")]
    Layers(usize, usize),
}

impl Error {
    /// Whether the system refused memory, in which case the block may be undamaged.
    pub fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Slab(qc_srlz::Error::OutOfMemory) | Self::Filler(qc_ppm::Error::OutOfMemory))
    }
}
