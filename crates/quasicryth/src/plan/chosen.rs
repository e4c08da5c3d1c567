//! The encoder's decision for a stream, as plain data.

use crate::method::Content;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Plan {
    /// The stream goes through `codec`, which models it as `content`.
    Code { codec: u32, content: Content },
    /// The stream, of `len` bytes, is split by `transform`, and each of its streams has a plan.
    Split { transform: u32, params: Vec<u8>, len: usize, streams: Vec<Plan> },
}

impl Plan {
    /// The codec and the content of each stream that is not split further, depth first.
    pub(super) fn leaves(&self) -> Vec<(u32, Content)> {
        match *self {
            Self::Code { codec, content } => vec![(codec, content)],
            Self::Split { ref streams, .. } => streams.iter().flat_map(Self::leaves).collect(),
        }
    }
}
