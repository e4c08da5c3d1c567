use qc_format::field::FieldError;

/// Why records could not be coded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, a field of the schema or a decoded number is unreadable or out of range.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// The static tables or their values are cut off.
    #[error(transparent)]
    Coder(#[from] qc_ac::Error),
    /// A cell of the chunk that starts at this one names a node that does not exist, or overruns its padding or the text.
    #[error("the records from cell {0} do not fit the schema or the length")]
    Cells(usize),
    /// The system refused memory.
    #[error("could not allocate memory for the records")]
    OutOfMemory,
}

/// A zeroed vector whose length came from an archive, and so may be more than the system will give.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>, Error> {
    bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory)
}

/// For a small table. Without the memory it fails as a `Vec` would, where `bytemuck` would panic.
pub(crate) fn zeroed_box<T: bytemuck::Zeroable>() -> Box<T> {
    bytemuck::try_zeroed_box()
        .unwrap_or_else(|()| std::alloc::handle_alloc_error(std::alloc::Layout::new::<T>()))
}
