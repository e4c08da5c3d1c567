/// Why text could not be parsed, or a codebook or its symbols could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Counts and positions are 32 bits wide.
    #[error("{0} bytes are too many for one codebook")]
    TextTooLong(usize),
    /// A serialised codebook breaks a rule of its layout.
    #[error("the codebook has {0}")]
    Malformed(&'static str),
    /// A symbol is beyond the end of the codebook.
    #[error("symbol {0} is not in the codebook")]
    UnknownSymbol(u32),
    /// The symbols stand for more or fewer bytes than were announced.
    #[error("the symbols do not spell the {0} bytes expected")]
    WrongLength(usize),
    /// There are more escapes among the events than words in the escape section.
    #[error("the escaped words run out")]
    EscapesRunOut,
    /// The system refused the memory.
    #[error("could not allocate {0} bytes")]
    OutOfMemory(usize),
}
