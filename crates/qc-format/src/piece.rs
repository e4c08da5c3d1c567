//! Blocks that are written a piece at a time, as a log is flushed.
//!
//! The first piece has the header of an ordinary block, with the method [`METHOD`]. Each later one has only its two lengths
//! and its checksum. [`FrameReader`](crate::FrameReader) hands over every piece as if it were a block, and the end record
//! counts them as one.

use std::io::Read;

use crate::block::Form;
use crate::crc_reader::CrcReader;
use crate::error::require;
use crate::field::{FieldError, check};
use crate::{BlockHeader, Error, Place};

/// The method of a block of pieces.
pub const METHOD: u8 = 12;

/// The longest original of a piece.
pub const MAX_BYTES: usize = (1 << WIDE.original_bits) - 1;

/// The most bytes that the pieces of a block may total. The limit applies both to their originals and to
/// their coded form with headers.
pub const MAX_BLOCK_BYTES: u64 = 1 << 20;

/// The longest header of a piece that is not the first.
pub const MAX_HEADER_BYTES: u64 = (WIDE.bytes + size_of::<u32>()) as u64;

/// A descriptor is, from the top: a marker, the length of the payload, and that of the original.
#[derive(Clone, Copy)]
struct Layout {
    bytes: usize,
    marker: u32,
    payload_bits: u32,
    original_bits: u32,
}

/// No block, end record or frame begins with either marker, so the first byte identifies a piece.
const NARROW: Layout = Layout { bytes: 2, marker: 0b0, payload_bits: 6, original_bits: 9 };
const WIDE: Layout = Layout { bytes: 4, marker: 0b1100, payload_bits: 14, original_bits: 14 };

impl Layout {
    fn of(header: &BlockHeader) -> Self {
        let is_narrow = header.payload_len >> NARROW.payload_bits == 0
            && header.original_len >> NARROW.original_bits == 0;
        if is_narrow { NARROW } else { WIDE }
    }

    fn starting_with(first: u8) -> Option<Self> {
        let is_marked = |layout: &Self| {
            let bits_after_first = u8::BITS * (layout.bytes as u32 - 1);
            u32::from(first) >> (layout.payload_bits + layout.original_bits - bits_after_first)
                == layout.marker
        };
        [NARROW, WIDE].into_iter().find(is_marked)
    }
}

/// Whether a record that begins with this byte is a later piece.
pub(crate) fn starts_with(first: u8) -> bool {
    Layout::starting_with(first).is_some()
}

/// The header of a piece. A `payload` that is as long as the `original` must be a copy of it.
pub fn header(original: &[u8], payload: &[u8], is_first: bool) -> BlockHeader {
    BlockHeader {
        method: METHOD,
        flushed: true,
        original_len: original.len(),
        payload_len: payload.len(),
        checksum: crate::block::checksum(payload, original),
        form: if is_first { Form::Long } else { Form::LaterPiece },
        ..BlockHeader::stored(&[])
    }
}

/// Checks the limits that apply to a piece in addition to those of any block.
pub(crate) fn check_header(header: &BlockHeader) -> Result<(), FieldError> {
    check("original length of a piece", header.original_len as u64, 1..=MAX_BYTES)?;
    check("length of the parameters", header.params.len() as u64, 0..=0).map(drop)
}

pub(crate) fn to_bytes(header: &BlockHeader) -> Vec<u8> {
    let Layout { bytes, marker, payload_bits, original_bits } = Layout::of(header);
    let descriptor =
        (marker << payload_bits | header.payload_len as u32) << original_bits | header.original_len as u32;
    [&descriptor.to_be_bytes()[WIDE.bytes - bytes..], &header.checksum.to_le_bytes()].concat()
}

/// Reads the header of the piece that follows the `previous`.
pub(crate) fn read(input: impl Read, previous: &BlockHeader) -> Result<BlockHeader, Error> {
    let mut fields = CrcReader::new(input);
    let [first] = fields.array()?;
    let layout = Layout::starting_with(first).ok_or(Error::Damaged("a piece's header has no marker"))?;
    let mut descriptor = u32::from(first);
    for _ in 1..layout.bytes {
        descriptor = descriptor << u8::BITS | u32::from(fields.array::<1>()?[0]);
    }
    let header = BlockHeader {
        flushed: true,
        offset: previous.offset + previous.original_len as u64,
        original_len: (descriptor % (1 << layout.original_bits)) as usize,
        payload_len: ((descriptor >> layout.original_bits) % (1 << layout.payload_bits)) as usize,
        checksum: u32::from_le_bytes(fields.array()?),
        form: Form::LaterPiece,
        ..previous.clone()
    };
    header.check()?;
    require(Layout::of(&header).bytes == layout.bytes, "a piece's header is longer than it need be")?;
    Ok(header)
}

/// The pieces of a block, each with its payload. `body` is all of the block after its `first` header.
pub fn all(first: BlockHeader, mut body: &[u8]) -> impl Iterator<Item = Result<(BlockHeader, &[u8]), Error>> {
    let mut next = Some(Ok(first));
    std::iter::from_fn(move || {
        Some(next.take()?.and_then(|header| {
            let payload = body.split_off(..header.payload_len).ok_or(Error::Truncated)?;
            next = (!body.is_empty()).then(|| read(&mut body, &header));
            Ok((header, payload))
        }))
    })
}

impl Place {
    /// Adds a later `piece` to the block.
    ///
    /// # Errors
    /// If the block would be longer than [`MAX_BLOCK_BYTES`].
    #[doc(hidden)]
    pub fn add_piece(&mut self, piece: &BlockHeader) -> Result<(), Error> {
        let (len, original_len) =
            (self.len + piece.block_len(), self.original_len + piece.original_len as u64);
        require(len.max(original_len) <= MAX_BLOCK_BYTES, "a block of pieces is longer than 1 MiB")?;
        (self.len, self.original_len) = (len, original_len);
        self.checksum = self.checksum.map(|checksum| {
            let mut crc = crc32fast::Hasher::new_with_initial(checksum);
            crc.update(&piece.checksum.to_le_bytes());
            crc.finalize()
        });
        Ok(())
    }
}
