//! The error that the decoders return for truncated input.

/// Why a coded stream was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The decoder needs more bytes than the stream has.
    #[error("a coded stream runs past its end")]
    Overrun,
}
