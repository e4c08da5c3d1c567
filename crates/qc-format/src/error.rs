use std::io;

use crate::field::FieldError;

/// Why an archive could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The underlying reader failed.
    #[error(transparent)]
    Io(io::Error),
    /// The input ends inside a frame.
    #[error("the archive is truncated")]
    Truncated,
    /// The input does not begin with the magic number. The value is the name of its format, if that is
    /// recognised.
    #[error("not a Quasicryth archive")]
    NotAnArchive(Option<&'static str>),
    /// A checksum or a rule of the format fails.
    #[error("the archive is damaged: {0}")]
    Damaged(&'static str),
    /// The frame is of a later version.
    #[error("format version {0} is not supported")]
    Version(u8),
    /// A block has flags that are reserved in this version.
    #[error("block flags {0:#04x} are not supported")]
    Flags(u8),
    /// A field is outside its limits. Only [`next_header_with_values`](crate::FrameReader::next_header_with_values)
    /// returns this; other calls report such a fault as [`Damaged`](Self::Damaged).
    #[error("the archive is damaged: {0}")]
    Field(#[from] FieldError),
}

impl Error {
    /// Turns [`Field`](Self::Field) into [`Damaged`](Self::Damaged), for the calls that promise the latter.
    pub(crate) fn without_values(self) -> Self {
        match self {
            Self::Field(_) => Self::Damaged("a block's header has a length or an offset that does not fit"),
            other => other,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::Truncated } else { Self::Io(error) }
    }
}

pub(crate) fn require(condition: bool, otherwise: &'static str) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Damaged(otherwise)) }
}
