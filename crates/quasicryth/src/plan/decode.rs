//! Decoding a block by its plan: each codec, and then each transform above it.

use qc_ac::memory;
use qc_format::field::check;
use qc_format::{Block, BlockHeader, STORED};

use super::tree::{Body, Node};
use super::wire;
use crate::method::{Registry, Task};
use crate::{Dictionary, Error};

/// The memory that a process takes before it codes anything.
pub(crate) const BASE_MEMORY: u64 = 7 << 20;

/// The memory that decoding a block takes. It checks the plan and all its parameters.
pub(crate) fn decoding_memory(header: &BlockHeader, registry: &Registry) -> Result<u64, Error> {
    let (mut working, mut held) = (0, BASE_MEMORY + header.payload_len as u64);
    for Node { len, id, params, body } in wire::read(header, None)?.walk() {
        held += *len as u64;
        working = working.max(match body {
            Body::Payload(_) => registry.codec(*id)?.memory(params, *len)?,
            Body::Streams(_) => registry.transform(*id)?.memory(params, *len)?,
        });
    }
    Ok(held.saturating_add(working))
}

/// Decodes a block and checks it against its checksum.
pub(crate) fn decode_block(block: Block, registry: &Registry, task: &Task<'_>) -> Result<Vec<u8>, Error> {
    let task =
        &Task { dictionary: Dictionary::needed(block.header.dictionary, task.dictionary)?, ..task.rest() };
    let is_half_named = block.header.dictionary.is_some_and(|id| !id.is_whole());
    decode_checked(block, registry, task).map_err(|error| match error {
        Error::Damaged(reason) if is_half_named => {
            Error::Damaged(reason + ", unless it needs another dictionary whose hash starts the same")
        }
        other => other,
    })
}

fn decode_checked(block: Block, registry: &Registry, task: &Task<'_>) -> Result<Vec<u8>, Error> {
    // A stored block is its own contents, which saves a copy.
    let mut decoded = None;
    if block.header.method != STORED {
        let root = wire::read(&block.header, Some(&block.payload))?;
        let total = root.len.max(root.leaves().map(|leaf| leaf.len).sum());
        decoded = Some(Decoding { payload: &block.payload, registry, task, total }.stream(&root)?);
    }
    block.verify(decoded.as_deref().unwrap_or(&block.payload)).map_err(Error::from_format)?;
    task.meter.finish();
    Ok(decoded.unwrap_or(block.payload))
}

/// The decoded streams of the transform at the root of a plan, before they are joined. They have not been
/// checked against the block's checksum.
pub(crate) struct Unjoined {
    pub(crate) params: Vec<u8>,
    pub(crate) streams: Vec<Vec<u8>>,
}

impl Unjoined {
    /// `None` unless the root is a transform whose identifier and parameters `wanted` accepts, the block uses
    /// no dictionary, and the streams decode.
    pub(crate) fn of(
        header: &BlockHeader,
        payload: &[u8],
        wanted: impl Fn(u32, &[u8]) -> bool,
        registry: &Registry,
        task: &Task<'_>,
    ) -> Option<Self> {
        let Node { len, id, params, body: Body::Streams(nodes) } = wire::read(header, Some(payload)).ok()?
        else {
            return None;
        };
        let decoding = (header.dictionary.is_none() && wanted(id, &params)).then_some(Decoding {
            payload,
            registry,
            task,
            total: len,
        })?;
        Some(Self { params, streams: decoding.streams(&nodes).ok()? })
    }
}

pub(super) struct Decoding<'block> {
    pub(super) payload: &'block [u8],
    pub(super) registry: &'block Registry,
    pub(super) task: &'block Task<'block>,
    /// Each codec's share of the progress is its stream's length divided by this. Transforms report what is
    /// left.
    pub(super) total: usize,
}

impl Decoding<'_> {
    pub(super) fn streams(&self, nodes: &[Node]) -> Result<Vec<Vec<u8>>, Error> {
        nodes.iter().map(|node| self.stream(node)).collect()
    }

    fn stream(&self, &Node { len, id, ref params, ref body }: &Node) -> Result<Vec<u8>, Error> {
        let data = match body {
            Body::Payload(part) => {
                let task = self.task.piece(len, self.total);
                let data = self.registry.decode(id, params, &self.payload[part.clone()], len, &task)?;
                task.meter.finish();
                data
            }
            Body::Streams(nodes) => {
                let streams: Vec<Vec<u8>> = self.streams(nodes)?;
                let slices: Vec<&[u8]> = streams.iter().map(Vec::as_slice).collect();
                let transform = self.registry.transform(id)?;
                let data = self.task.during(1, |task| transform.join(params, &slices, len, task))?;
                streams.into_iter().for_each(memory::recycle);
                data
            }
        };
        check("decoded length", data.len() as u64, len..=len).map_err(Error::damaged)?;
        Ok(data)
    }
}
