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
    pub(crate) fn uses(&self, id: u32) -> bool {
        matches!(self, Self::Split { transform, streams, .. } if *transform == id || streams.iter().any(|plan| plan.uses(id)))
    }

    /// Roughly what it takes in the header, beside its codecs' parameters. A lone codec takes nothing.
    pub(super) fn header_bytes(&self) -> usize {
        /// A step's tag and two counts, and the length of its stream.
        const STEP_BYTES: usize = 4;
        match self {
            Self::Code { .. } => 0,
            Self::Split { params, streams, .. } => {
                STEP_BYTES
                    + params.len()
                    + streams.iter().map(|plan| STEP_BYTES + plan.header_bytes()).sum::<usize>()
            }
        }
    }
}
