//! The choice between the codecs for small inputs.

use crate::copies::Parser;
use crate::mixing::Effort;

/// A way to code a small input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Codec {
    /// Literals and copies under prefix codes, which decode fastest.
    Copies,
    /// Context mixing over bytes.
    Mixing(Effort),
}

impl Codec {
    /// The most bytes that a [`Workspace`](crate::Workspace) takes for an input of `len` bytes.
    #[doc(hidden)]
    pub fn working_bytes(self, len: usize) -> usize {
        match self {
            Self::Copies => Parser::bytes(len),
            Self::Mixing(effort) => effort.table_bytes(len) + 2 * len,
        }
    }
}
