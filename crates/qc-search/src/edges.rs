//! The head and the tail of a block, as its summary keeps them.

use qc_ac::field::{FieldError, put_section, take_number, take_section};
use qc_ac::varint;
use qc_small::{Codec, Dictionary, Workspace};

use crate::lines::{self, NEWLINE};

/// A block with a longer head or tail has no edges in its summary, and is always decoded.
pub(crate) const MAX_BYTES: usize = 32 << 10;

/// With the edges of two blocks, a line that crosses from one to the other can be searched without decoding
/// either.
#[derive(Clone, Debug)]
pub(crate) struct Edges {
    pub(crate) head: Vec<u8>,
    pub(crate) tail: Vec<u8>,
}

impl Edges {
    pub(crate) fn of(block: &[u8]) -> Option<Self> {
        let interior = lines::interior(block);
        let (head, tail) = (&block[..interior.start], &block[interior.end..]);
        (head.len().max(tail.len()) <= MAX_BYTES).then(|| Self { head: head.to_vec(), tail: tail.to_vec() })
    }

    /// The edges are stored compressed, since a few long lines of JSON can be as large as all the rest of a
    /// summary.
    pub(crate) fn write(&self, bytes: &mut Vec<u8>) {
        const LEVEL: u8 = 2;
        let (both, mut payload) = ([&self.head[..], &self.tail].concat(), Vec::new());
        Workspace::default().encode(Codec::Copies, LEVEL, Dictionary::empty(), &both, &mut payload);
        varint::write(bytes, both.len() as u64);
        put_section(bytes, if payload.len() < both.len() { &payload } else { &both });
    }

    pub(crate) fn read(bytes: &mut &[u8]) -> Result<Self, FieldError> {
        let len = take_number(bytes, "length of a block's edges", 2 * MAX_BYTES)?;
        let (payload, mut head) = (take_section(bytes, "length of the coded edges")?, Vec::new());
        if payload.len() == len {
            head.extend(payload);
        } else {
            Workspace::default().decode(Codec::Copies, Dictionary::empty(), payload, len, &mut head)?;
        }
        let tail = head.split_off(lines::interior(&head).start);
        if tail.contains(&NEWLINE) {
            Err(FieldError::Unreadable("tail of a block"))
        } else {
            Ok(Self { head, tail })
        }
    }
}
