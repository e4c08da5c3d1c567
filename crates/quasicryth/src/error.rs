use std::io;

const FORMAT_VERSION: &str = "format version";

/// Why compressing or decompressing failed.
///
/// [`Encoder`](crate::Encoder) and the decoders return it inside an [`io::Error`] from their `Read` and
/// `Write` methods. [`Error::from`] takes it out again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The underlying reader or writer failed.
    #[error(transparent)]
    Io(io::Error),
    /// The archive ends too soon.
    #[error("the archive is truncated")]
    Truncated,
    /// A checksum or a rule of the format fails.
    #[error("the archive is damaged: {0}")]
    Damaged(String),
    /// The input does not begin like a Quasicryth archive.
    #[error("not a Quasicryth archive{}", looks_like.map(|name| format!(": it is in {name} format")).unwrap_or_default())]
    #[non_exhaustive]
    NotAnArchive {
        /// The name of the input's format, such as `"gzip"`, if it is recognised.
        looks_like: Option<&'static str>,
    },
    /// The archive uses something that this release or this build lacks.
    #[error("{0} is not supported by this release")]
    Unsupported(String),
    /// The complete frames have been decoded, but the bytes after them do not begin another frame. If those
    /// bytes are a damaged frame, [`recover`](crate::recover) finds its blocks.
    #[error("trailing bytes after offset {offset} were ignored")]
    #[non_exhaustive]
    TrailingBytes {
        /// The length of the archive without the trailing bytes.
        offset: u64,
    },
    /// A block needs more memory than [`Options::memory_limit`](crate::Options::memory_limit) allows.
    #[error("{} MiB of memory are needed, and the limit is {}", needed.div_ceil(1 << 20), amount(*limit))]
    #[non_exhaustive]
    MemoryLimit {
        /// The bytes that this block needs. A later block may need more.
        needed: u64,
        /// The limit.
        limit: u64,
    },
    /// The contents are longer than [`Options::output_limit`](crate::Options::output_limit) allows.
    #[error("the contents exceed the limit of {limit} bytes")]
    #[non_exhaustive]
    OutputLimit {
        /// The limit.
        limit: u64,
    },
    /// The input is larger than the format or the method can hold.
    #[error("{0}")]
    TooLarge(String),
    /// An option is out of range, or does not suit the input.
    #[error("{0}")]
    InvalidOption(String),
    /// The archive was made with a [`Dictionary`](crate::Dictionary), and none was given.
    #[error("the archive needs dictionary {needed}, and none was given")]
    #[non_exhaustive]
    MissingDictionary {
        /// The [`id`](crate::Dictionary::id) of the dictionary that the archive needs. The smallest archives
        /// record only its first four digits.
        needed: String,
    },
    /// The archive was made with a different dictionary from the one that was given.
    #[error("the archive needs dictionary {needed}, but the one given is {given}")]
    #[non_exhaustive]
    WrongDictionary {
        /// The [`id`](crate::Dictionary::id) of the dictionary that the archive needs. The smallest archives
        /// record only its first four digits.
        needed: String,
        /// The `id` of the dictionary that was given.
        given: String,
    },
    /// The input of [`Dictionary::load`](crate::Dictionary::load) is not a Quasicryth dictionary.
    #[error("not a Quasicryth dictionary{}", looks_like.map(|name| format!(": it is one of {name}'s")).unwrap_or_default())]
    #[non_exhaustive]
    NotADictionary {
        /// The compressor whose dictionary it is, if that is known.
        looks_like: Option<&'static str>,
    },
    /// A dictionary's file is damaged.
    #[error("{0}")]
    BadDictionary(String),
}

fn amount(bytes: u64) -> String {
    if bytes < 1 << 20 { format!("{bytes} bytes") } else { format!("{} MiB", bytes >> 20) }
}

impl Error {
    /// A copy of the error, which a failed stream returns from every later call. `io::Error` is not `Clone`.
    pub(crate) fn duplicate(&self) -> Self {
        match self {
            Self::Io(error) => Self::Io(io::Error::new(error.kind(), error.to_string())),
            Self::Truncated => Self::Truncated,
            Self::Damaged(reason) => Self::Damaged(reason.clone()),
            &Self::NotAnArchive { looks_like } => Self::NotAnArchive { looks_like },
            Self::Unsupported(what) => Self::Unsupported(what.clone()),
            &Self::TrailingBytes { offset } => Self::TrailingBytes { offset },
            &Self::MemoryLimit { needed, limit } => Self::MemoryLimit { needed, limit },
            &Self::OutputLimit { limit } => Self::OutputLimit { limit },
            Self::TooLarge(reason) => Self::TooLarge(reason.clone()),
            Self::InvalidOption(reason) => Self::InvalidOption(reason.clone()),
            Self::MissingDictionary { needed } => Self::MissingDictionary { needed: needed.clone() },
            Self::WrongDictionary { needed, given } => {
                Self::WrongDictionary { needed: needed.clone(), given: given.clone() }
            }
            &Self::NotADictionary { looks_like } => Self::NotADictionary { looks_like },
            Self::BadDictionary(reason) => Self::BadDictionary(reason.clone()),
        }
    }

    /// Whether [`recover`](crate::recover) is worth trying on an archive that gave this error.
    #[doc(hidden)]
    pub fn calls_for_recovery(&self) -> bool {
        match self {
            Self::Truncated | Self::Damaged(_) | Self::TrailingBytes { .. } => true,
            // No checksum covers a frame's magic number or version, so damage to them shows as these two
            // errors.
            Self::NotAnArchive { looks_like } => looks_like.is_none(),
            Self::Unsupported(what) => what.starts_with(FORMAT_VERSION),
            _ => false,
        }
    }

    pub(crate) fn would_block(&self) -> bool {
        matches!(self, Self::Io(error) if error.kind() == io::ErrorKind::WouldBlock)
    }

    pub(crate) fn damaged(reason: impl ToString) -> Self {
        Self::Damaged(reason.to_string())
    }

    pub(crate) fn out_of_memory() -> Self {
        Self::Io(io::ErrorKind::OutOfMemory.into())
    }

    /// Adds the position of the damage to a `Damaged` error. `place` is a phrase such as "in the block at".
    pub(crate) fn located(self, place: &str, offset: u64) -> Self {
        match self {
            Self::Damaged(reason) => Self::Damaged(format!("{place} offset {offset}, {reason}")),
            other => other,
        }
    }

    // The other crates' errors are converted by functions rather than `From`, which would make them public.

    pub(crate) fn from_format(error: qc_format::Error) -> Self {
        match error {
            qc_format::Error::Io(error) => error.into(),
            qc_format::Error::Truncated => Self::Truncated,
            qc_format::Error::NotAnArchive(looks_like) => Self::NotAnArchive { looks_like },
            qc_format::Error::Damaged(reason) => Self::damaged(reason),
            qc_format::Error::Field(field) => Self::damaged(field),
            qc_format::Error::Version(version) => Self::Unsupported(format!("{FORMAT_VERSION} {version}")),
            qc_format::Error::Flags(flags) => Self::Unsupported(format!("block flag {flags:#04x}")),
            other => Self::damaged(other),
        }
    }

    /// Converts an error from the crate of a codec or a transform. Every error but `out_of_memory` means
    /// damage.
    pub(crate) fn from_engine<E: PartialEq + ToString>(error: E, out_of_memory: E) -> Self {
        if error == out_of_memory { Self::out_of_memory() } else { Self::damaged(error) }
    }

    pub(crate) fn from_transform(error: qc_transform::Error) -> Self {
        Self::from_engine(error, qc_transform::Error::OutOfMemory)
    }

    pub(crate) fn from_codebook(error: qc_codebook::Error) -> Self {
        match error {
            qc_codebook::Error::OutOfMemory(_) => Self::out_of_memory(),
            other => Self::damaged(other),
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io(error) => return error,
            Error::Truncated => io::ErrorKind::UnexpectedEof,
            Error::Unsupported(_) => io::ErrorKind::Unsupported,
            Error::MemoryLimit { .. } => io::ErrorKind::OutOfMemory,
            Error::OutputLimit { .. } | Error::TooLarge(_) => io::ErrorKind::FileTooLarge,
            Error::InvalidOption(_) | Error::MissingDictionary { .. } | Error::WrongDictionary { .. } => {
                io::ErrorKind::InvalidInput
            }
            Error::Damaged(_)
            | Error::NotAnArchive { .. }
            | Error::TrailingBytes { .. }
            | Error::NotADictionary { .. }
            | Error::BadDictionary(_) => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
