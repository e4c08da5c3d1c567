//! A plan that has been chosen and run, with what each of its codecs made.

use super::tree::{Body, Node};
use super::wire;
use crate::method::{Coded, Content};

/// Roughly the bytes that a step adds to a written plan: its tag, two counts and the length of its stream.
const STEP_BYTES: usize = 4;

pub(crate) enum Plan {
    /// The stream as it is. The bytes are empty until the stream's owner moves them here.
    Stored { len: usize, bytes: Vec<u8> },
    /// What `codec` made of the stream, which it modelled as `content`.
    Code { len: usize, codec: u32, content: Content, coded: Coded },
    /// The streams that `transform` made, each with its plan.
    Split { len: usize, transform: u32, params: Vec<u8>, streams: Vec<Plan> },
}

impl Plan {
    pub(crate) fn stored(len: usize) -> Self {
        Self::Stored { len, bytes: Vec::new() }
    }

    /// The sum of `measure` over all its steps.
    pub(crate) fn sum(&self, measure: &impl Fn(&Self) -> usize) -> usize {
        let streams = if let Self::Split { streams, .. } = self { streams.as_slice() } else { &[] };
        measure(self) + streams.iter().map(|plan| plan.sum(measure)).sum::<usize>()
    }

    /// About the bytes that it takes when written.
    pub(crate) fn size(&self) -> usize {
        self.sum(&|step| match step {
            Self::Stored { len, .. } => *len,
            Self::Code { coded, .. } => coded.params.len() + coded.payload.len(),
            Self::Split { params, streams, .. } => params.len() + STEP_BYTES * (1 + streams.len()),
        })
    }

    /// The part of [`size`](Self::size) that is coded metadata.
    pub(crate) fn metadata_size(&self) -> usize {
        self.sum(&|step| {
            if let Self::Code { content: Content::Metadata, .. } = step { step.size() } else { 0 }
        })
    }

    /// The length of the streams that a model of text or bytes was given.
    pub(crate) fn modelled_len(&self) -> usize {
        self.sum(&|step| match step {
            Self::Code { len, content, .. } if *content != Content::Metadata => *len,
            _ => 0,
        })
    }

    /// The block's method, parameters and payload, or `None` if the plan exceeds the format's limits.
    pub(crate) fn write(self) -> Option<(u8, Coded)> {
        let mut payload = Vec::new();
        let root = self.lay_out(&mut payload);
        wire::write(&root, payload.len()).map(|(method, params)| (method, Coded { params, payload }))
    }

    fn lay_out(self, payload: &mut Vec<u8>) -> Node {
        let mut append = |bytes: Vec<u8>| {
            let part = payload.len()..payload.len() + bytes.len();
            if payload.is_empty() {
                *payload = bytes
            } else {
                payload.extend(bytes)
            }
            part
        };
        match self {
            Self::Stored { bytes, .. } => Node::stored(append(bytes)),
            Self::Code { len, codec, coded, .. } => {
                Node { len, id: codec, params: coded.params, body: Body::Payload(append(coded.payload)) }
            }
            Self::Split { len, transform, params, streams } => {
                let streams = streams.into_iter().map(|plan| plan.lay_out(payload)).collect();
                Node { len, id: transform, params, body: Body::Streams(streams) }
            }
        }
    }
}
