//! A plan that has been run: each step with its final parameters, and where each payload is.

use std::ops::Range;

use crate::method::Method;

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The length of the stream that it stands for.
    pub(super) len: usize,
    /// The identifier of its codec or its transform.
    pub(super) id: u32,
    pub(super) params: Vec<u8>,
    pub(super) body: Body,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    /// A codec's part of the block's payload.
    Payload(Range<usize>),
    /// A transform's streams.
    Streams(Vec<Node>),
}

impl Node {
    pub(super) fn stored(payload: Range<usize>) -> Self {
        Self { len: payload.len(), id: Method::Store.id(), params: Vec::new(), body: Body::Payload(payload) }
    }

    /// Itself and all below it, depth first.
    pub(super) fn walk(&self) -> Vec<&Self> {
        match &self.body {
            Body::Payload(_) => vec![self],
            Body::Streams(streams) => [self].into_iter().chain(streams.iter().flat_map(Self::walk)).collect(),
        }
    }

    /// The nodes that are codecs, depth first.
    pub(super) fn leaves(&self) -> impl Iterator<Item = &Self> {
        self.walk().into_iter().filter(|node| matches!(node.body, Body::Payload(_)))
    }
}
