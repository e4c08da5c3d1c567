//! Compatibility with release 0.1.0. Only that release writes methods 5 and 6, each of which is a fixed plan:
//! `segments`, and then one codec.

use qc_format::field::{FieldError, check, take_number, take_section};
use qc_format::{BlockHeader, MAX_BLOCK_BYTES};
use qc_transform::Kind;

use super::tree::{Body, Node};
use crate::builtin::{METADATA_CODEC, SEGMENTS_TRANSFORM};
use crate::method::Method;

/// The recipe is at most this many times the block, and so are the other streams together.
const MAX_GROWTH: usize = 2;

/// Whether release 0.1.0 knows this block's method but not its parameters.
pub(crate) fn is_extended(header: &BlockHeader) -> bool {
    match Method::with_id(header.method.into()) {
        Some(Method::Mix | Method::Phrase) => true,
        Some(Method::Srlz) => qc_array::block::has_numbers(&header.params),
        _ => false,
    }
}

/// The codec of the streams, if `method` is 5 or 6.
pub(super) fn inner_method(method: u8) -> Option<Method> {
    match method {
        5 => Some(Method::Mix),
        6 => Some(Method::Phrase),
        _ => None,
    }
}

/// The plan of a block of method 5 or 6. The lengths of the codecs' parts are stored in the `payload`, so
/// without it those parts are left empty.
pub(super) fn read(
    method: Method,
    mut params: &[u8],
    payload: Option<&[u8]>,
    len: usize,
) -> Result<Node, FieldError> {
    let mut unread = payload;
    let mut leaf = |len: usize, id: u32, params: &[u8]| {
        let mut part = 0..0;
        if let Some((payload, unread)) = payload.zip(unread.as_mut()) {
            let part_len = take_section(unread, "stream's payload length")?.len();
            let end = payload.len() - unread.len();
            part = end - part_len..end;
        }
        Ok::<_, FieldError>(Node { len, id, params: params.to_vec(), body: Body::Payload(part) })
    };
    let mut room = MAX_BLOCK_BYTES.min(MAX_GROWTH.saturating_mul(len));
    let mut streams = vec![leaf(take_number(&mut params, "recipe's length", room)?, METADATA_CODEC, &[])?];
    for _ in Kind::EVERY {
        let len = take_number(&mut params, "stream's length", room)?;
        room -= len;
        streams.push(if len == 0 {
            Node::stored(0..0)
        } else {
            let params = take_section(&mut params, "length of a stream's parameters")?;
            leaf(len, if params.is_empty() { Method::Store } else { method }.id(), params)?
        });
    }
    check("number of bytes after the parameters", params.len() as u64, 0..=0)?;
    Ok(Node { len, id: SEGMENTS_TRANSFORM, params: Vec::new(), body: Body::Streams(streams) })
}
