//! A plan as a block's method and parameters. `docs/format/plan.md` is the specification.

use qc_format::field::{FieldError, check, put_section, take_number, take_section};
use qc_format::{BlockHeader, MAX_BLOCK_BYTES, MAX_PLAN_BYTES, PLANNED, varint};

use super::legacy;
use super::tree::{Body, Node};
use crate::Error;
use crate::builtin::method_of;
use crate::method::Method;

/// The most transforms between a block and a codec.
const MAX_DEPTH: usize = 8;

/// All the streams of a plan together are at most this many times the block, and this many bytes more.
const MAX_GROWTH: usize = 8;
const SPARE_BYTES: usize = 1 << 10;

/// The low bit of a node's tag. The identifier is above it.
const SPLIT: u64 = 1;

/// Whether a block's header can name this codec without a plan.
fn is_method(id: u32) -> bool {
    method_of(id).is_some()
}

/// The block's method and parameters, or `None` if the plan exceeds the limits that a decoder enforces.
pub(super) fn write(root: &Node, payload_len: usize) -> Option<(u8, Vec<u8>)> {
    if matches!(root.body, Body::Payload(_)) && is_method(root.id) {
        return Some((root.id as u8, root.params.clone()));
    }
    let mut params = Vec::new();
    write_node(root, &mut params);
    (params.len() <= MAX_PLAN_BYTES && Reader::read(&params, root.len, payload_len).is_ok())
        .then_some((PLANNED, params))
}

fn write_node(node: &Node, bytes: &mut Vec<u8>) {
    let tag = u64::from(node.id) << 1;
    match &node.body {
        Body::Payload(_) if node.id == Method::Store.id() => varint::write(bytes, tag),
        Body::Payload(payload) => {
            varint::write(bytes, tag);
            put_section(bytes, &node.params);
            varint::write(bytes, payload.len() as u64);
        }
        Body::Streams(streams) => {
            varint::write(bytes, tag | SPLIT);
            put_section(bytes, &node.params);
            varint::write(bytes, streams.len() as u64);
            for stream in streams {
                varint::write(bytes, stream.len as u64);
                if stream.len > 0 {
                    write_node(stream, bytes);
                }
            }
        }
    }
}

/// The plan of a block of any method. Without the `payload`, the places of the codecs' parts may be unknown.
pub(super) fn read(header: &BlockHeader, payload: Option<&[u8]>) -> Result<Node, Error> {
    let (id, len) = (u32::from(header.method), header.original_len);
    if is_method(id) {
        Ok(Node { len, id, params: header.params.clone(), body: Body::Payload(0..header.payload_len) })
    } else if header.method == PLANNED {
        Reader::read(&header.params, len, header.payload_len).map_err(Error::damaged)
    } else if let Some(method) = legacy::inner_method(header.method) {
        legacy::read(method, &header.params, payload, len).map_err(Error::damaged)
    } else {
        Err(Error::Unsupported(format!("method {id}")))
    }
}

struct Reader<'params> {
    unread: &'params [u8],
    /// How many more bytes the remaining streams may total.
    stream_room: usize,
    payload_used: usize,
    payload_len: usize,
}

impl<'params> Reader<'params> {
    fn read(unread: &'params [u8], len: usize, payload_len: usize) -> Result<Node, FieldError> {
        let stream_room = len.saturating_mul(MAX_GROWTH).saturating_add(SPARE_BYTES);
        let mut reader = Self { unread, stream_room, payload_used: 0, payload_len };
        let root = reader.node(len, 0)?;
        check("number of bytes after the plan", reader.unread.len() as u64, 0..=0)?;
        Ok(root)
    }

    fn node(&mut self, len: usize, depth: usize) -> Result<Node, FieldError> {
        let tag = varint::read(&mut self.unread).map_err(|_| FieldError::Unreadable("step's tag"))?;
        let id = check("step's identifier", tag >> 1, 0..=u32::MAX as usize)? as u32;
        if tag & SPLIT == 0 && id == Method::Store.id() {
            return Ok(Node::stored(self.payload(len)?));
        }
        let params = take_section(&mut self.unread, "length of a step's parameters")?.to_vec();
        let body = if tag & SPLIT == 0 {
            let payload_len = take_number(&mut self.unread, "stream's payload length", usize::MAX)?;
            Body::Payload(self.payload(payload_len)?)
        } else {
            check("depth of the plan", depth as u64 + 1, 0..=MAX_DEPTH)?;
            // Each stream takes a byte at least.
            let limit = self.unread.len().saturating_sub(1);
            let count = take_number(&mut self.unread, "number of streams", limit)?;
            Body::Streams((0..count).map(|_| self.stream(depth + 1)).collect::<Result<_, _>>()?)
        };
        Ok(Node { len, id, params, body })
    }

    fn stream(&mut self, depth: usize) -> Result<Node, FieldError> {
        let len = take_number(&mut self.unread, "stream's length", self.stream_room.min(MAX_BLOCK_BYTES))?;
        self.stream_room -= len;
        if len == 0 { Ok(Node::stored(0..0)) } else { self.node(len, depth) }
    }

    fn payload(&mut self, len: usize) -> Result<std::ops::Range<usize>, FieldError> {
        let start = self.payload_used;
        self.payload_used += check("stream's payload length", len as u64, 0..=self.payload_len - start)?;
        Ok(start..self.payload_used)
    }
}
