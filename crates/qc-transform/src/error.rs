use qc_ac::field::FieldError;

/// Why streams could not be joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field of the recipe is unreadable or out of range.
    #[error(transparent)]
    Field(#[from] FieldError),
    /// A segment needs more of its stream than is left, or ends inside a character or a line break.
    #[error("the segment of {len} bytes at byte {start} does not fit stream {stream}")]
    #[non_exhaustive]
    Segment {
        /// Where it starts in the original.
        start: usize,
        /// Its length.
        len: usize,
        /// The number of its stream.
        stream: usize,
    },
    /// The system refused memory.
    #[error("could not allocate memory to join the streams")]
    OutOfMemory,
}
