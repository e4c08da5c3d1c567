//! The short frame: one small block under one checksum, with no index or end record.
//!
//! [`FrameReader`](crate::FrameReader) reads these like any frame. The calls here allocate nothing for a block without
//! parameters.

use std::io::{self, Read, Write};

use crate::block::{Form, METHOD_MASK};
use crate::crc_reader::{CrcReader, read_all};
use crate::error::require;
use crate::field::check;
use crate::{BlockHeader, DictionaryId, Error, MAGIC, STORED, piece};

/// The longest contents of a short frame.
pub const MAX_BYTES: usize = (1 << WIDE.original_bits) - 1;

/// The methods that the descriptor can name by itself. They have no parameters.
pub const METHODS: [u8; 3] = [8, 9, 10];

/// The descriptor is, from the top: a marker, a flag for a dictionary, a kind, and the two lengths.
#[derive(Clone, Copy)]
struct Layout {
    bytes: usize,
    original_bits: u32,
    payload_bits: u32,
}

const NARROW: Layout = Layout { bytes: 3, original_bits: 11, payload_bits: 8 };
const WIDE: Layout = Layout { bytes: 4, original_bits: 14, payload_bits: 14 };

/// The descriptor's kind is 1 more than an index into [`METHODS`], or 0 for a stored block or any other
/// method.
const KIND_BITS: u32 = 2;
const HAS_DICTIONARY: u32 = 1 << KIND_BITS;
const MARKER: u32 = 2 * HAS_DICTIONARY;

/// In the position of the version, a byte of at least this value begins the descriptor of a short frame.
pub(crate) const FIRST_BYTE: u8 = 0x40;

/// The shortest frame that has any contents.
pub(crate) const MIN_FRAME_BYTES: u64 = (MAGIC.len() + NARROW.bytes + size_of::<u32>() + 1) as u64;

fn layout(header: &BlockHeader) -> Layout {
    let is_narrow =
        header.original_len >> NARROW.original_bits == 0 && header.payload_len >> NARROW.payload_bits == 0;
    if is_narrow { NARROW } else { WIDE }
}

fn kind(header: &BlockHeader) -> u32 {
    METHODS
        .iter()
        .position(|&method| method == header.method && header.params.is_empty())
        .map_or(0, |place| place as u32 + 1)
}

/// Whether the method and its parameters follow the descriptor.
fn is_spelled(header: &BlockHeader) -> bool {
    kind(header) == 0 && header.method != STORED
}

/// The bytes of the frame before its payload.
pub(crate) fn header_len(header: &BlockHeader) -> usize {
    let id_len = header.dictionary.map_or(0, |_| DictionaryId::SHORT_BYTES);
    let spelled_len = if is_spelled(header) { 2 + header.params.len() } else { 0 };
    MAGIC.len() + layout(header).bytes + id_len + spelled_len + size_of::<u32>()
}

/// Whether a short frame can hold this block.
pub fn fits(header: &BlockHeader) -> bool {
    let shrinks = header.payload_len > 0 && header.payload_len < header.original_len;
    header.original_len <= MAX_BYTES
        && header.params.len() <= u8::MAX.into()
        && header.method <= METHOD_MASK
        && header.method != piece::METHOD
        && if header.method == STORED { header.payload_len == header.original_len } else { shrinks }
}

/// Writes a block as a whole frame. A stored one may be empty.
///
/// # Errors
/// If `output` fails, the block does not [fit](fits), or `payload` has another length than the header gives.
pub fn write(mut output: impl Write, header: &BlockHeader, payload: &[u8]) -> io::Result<()> {
    if !fits(header) || payload.len() != header.payload_len {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "the block does not fit a short frame"));
    }
    let Layout { bytes, original_bits, payload_bits } = layout(header);
    let flags = MARKER | header.dictionary.map_or(0, |_| HAS_DICTIONARY) | kind(header);
    let descriptor =
        (flags << original_bits | header.original_len as u32) << payload_bits | header.payload_len as u32;
    let id = header.dictionary.map(DictionaryId::padded);
    let fields: [&[u8]; 4] = [
        &descriptor.to_be_bytes()[WIDE.bytes - bytes..],
        id.as_ref().map_or(&[], |id| &id[..DictionaryId::SHORT_BYTES]),
        if is_spelled(header) { &[header.method, header.params.len() as u8] } else { &[] },
        if is_spelled(header) { &header.params } else { &[] },
    ];
    let mut crc = crc32fast::Hasher::new();
    fields.iter().for_each(|field| crc.update(field));
    let checksum = (crc.finalize() ^ header.checksum).to_le_bytes();
    [&MAGIC[..]]
        .into_iter()
        .chain(fields)
        .chain([&checksum, payload])
        .try_for_each(|bytes| output.write_all(bytes))
}

/// Takes a short frame from the front of `archive`, and returns its header and payload. The checksum is not
/// verified.
///
/// # Errors
/// If anything else is there, or the frame is cut off or makes no sense.
pub fn take<'archive>(archive: &mut &'archive [u8]) -> Result<(BlockHeader, &'archive [u8]), Error> {
    *archive = archive.strip_prefix(&MAGIC).ok_or(Error::NotAnArchive(None))?;
    let header = read_after_magic(&mut *archive)?;
    let payload = archive.split_off(..header.payload_len).ok_or(Error::Truncated)?;
    Ok((header, payload))
}

pub(crate) fn read_after_magic(input: impl Read) -> Result<BlockHeader, Error> {
    let mut fields = CrcReader::new(input);
    let [first, second, third] = fields.array()?;
    require(first >= FIRST_BYTE, "the frame is not a short one")?;
    let (Layout { bytes, original_bits, payload_bits }, descriptor) = match first {
        ..0x80 => (NARROW, u32::from_be_bytes([0, first, second, third])),
        _ => (WIDE, u32::from_be_bytes([first, second, third, fields.array::<1>()?[0]])),
    };
    let (original_len, payload_len) =
        ((descriptor >> payload_bits) % (1 << original_bits), descriptor % (1 << payload_bits));
    let flags = descriptor >> (original_bits + payload_bits);
    let dictionary =
        (flags & HAS_DICTIONARY != 0).then(|| fields.array().map(DictionaryId::short)).transpose()?;
    let (method, params) = match flags % HAS_DICTIONARY {
        0 if payload_len == original_len => (STORED, Vec::new()),
        0 => {
            let [method, params_len] = fields.array()?;
            check("method", method.into(), 1..=METHOD_MASK.into())?;
            (method, read_all(&mut fields, params_len.into())?)
        }
        kind => (METHODS[kind as usize - 1], Vec::new()),
    };
    let checksum = fields.crc() ^ u32::from_le_bytes(fields.array()?);
    let (original_len, payload_len) = (original_len as usize, payload_len as usize);
    let header = BlockHeader {
        method,
        params,
        flushed: false,
        extended: false,
        offset: 0,
        original_len,
        payload_len,
        checksum,
        dictionary,
        form: Form::ShortFrame,
    };
    let is_shortest =
        layout(&header).bytes == bytes && (MAGIC.len() + fields.len() as usize) == header_len(&header);
    require(fits(&header) && is_shortest, "a short frame's lengths do not fit its method or its layout")?;
    Ok(header)
}
