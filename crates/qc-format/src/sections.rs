//! Frames of sections, which hold data about the blocks before them and none of the contents.
//!
//! `docs/format/sections.md` is the specification. Such a frame ends with its header backwards, so it can be passed over
//! from either side.

use std::io::{self, Read};
use std::ops::Range;

use crate::crc_reader::{CrcReader, read_all};
use crate::error::require;
use crate::field::check;
use crate::{Error, MAGIC};

/// How a frame of sections begins. The last byte stands where other frames have their version.
pub const START: [u8; MAGIC.len() + 1] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], 0x3F];

/// The length of a frame's header, and of its trailer.
pub const HEADER_BYTES: u64 = (START.len() + 1 + size_of::<u64>() + size_of::<u32>()) as u64;

/// The longest body of a section.
pub const MAX_BODY_BYTES: usize = 64 << 20;

/// What a section adds to its body: its length in front, and its CRC behind.
pub const OVERHEAD_BYTES: u64 = 2 * size_of::<u32>() as u64;

/// The kind of frame whose sections each describe the lines of a block.
pub const SEARCH_INDEX: u8 = 1;

/// The kind of frame that holds parity for the bytes before it.
pub const PARITY: u8 = 2;

/// The header of a frame of sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// What its sections are for. A reader passes over kinds that it does not know.
    pub kind: u8,
    /// The bytes between the header and the trailer.
    pub sections_len: u64,
}

/// A frame of sections in an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The position of its header in the input.
    pub position: u64,
    /// The header.
    pub header: Header,
}

impl Frame {
    /// Where its sections are in the input.
    pub fn sections(&self) -> Range<u64> {
        let start = self.position + HEADER_BYTES;
        start..start + self.header.sections_len
    }

    /// Where the whole frame is in the input.
    pub fn extent(&self) -> Range<u64> {
        self.position..self.position + self.header.frame_len()
    }
}

impl Header {
    /// The bytes of the whole frame.
    pub fn frame_len(&self) -> u64 {
        self.sections_len + 2 * HEADER_BYTES
    }

    /// The first bytes of the frame.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&START[..], &[self.kind], &self.sections_len.to_le_bytes()].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// The last bytes of the frame.
    pub fn trailer(&self) -> Vec<u8> {
        self.to_bytes().into_iter().rev().collect()
    }

    /// Reads a header from its first byte.
    ///
    /// # Errors
    /// If the input fails or ends, or the header is damaged.
    pub fn read(input: impl Read) -> Result<Self, Error> {
        const MAX_SECTIONS_BYTES: u64 = 1 << 62;
        let mut fields = CrcReader::new(input);
        let (start, [kind], len) = (fields.array()?, fields.array()?, u64::from_le_bytes(fields.array()?));
        let is_sound = fields.crc_agrees()? && start == START && len < MAX_SECTIONS_BYTES;
        require(is_sound, "the header of a frame of sections fails its CRC")?;
        Ok(Self { kind, sections_len: len })
    }
}

/// The section that holds `body`.
///
/// # Panics
/// If that is longer than [`MAX_BODY_BYTES`].
pub fn section(body: &[u8]) -> Vec<u8> {
    assert!(body.len() <= MAX_BODY_BYTES, "the body is too long for a section");
    let mut bytes = [&(body.len() as u32).to_le_bytes(), body].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// Reads the length of a section's body. The section must fit the `room` that is left in its frame.
///
/// # Errors
/// If the input fails or ends, or the section does not fit.
pub fn read_len(input: impl Read, room: u64) -> Result<u64, Error> {
    require(room >= OVERHEAD_BYTES, "a frame of sections ends inside a section")?;
    let most = (room - OVERHEAD_BYTES).min(MAX_BODY_BYTES as u64) as usize;
    let len = u32::from_le_bytes(CrcReader::new(input).array()?);
    Ok(check("length of a section", len.into(), 0..=most)? as u64)
}

/// Reads a whole section, and returns its body.
///
/// # Errors
/// As for [`read_len`], or if the section fails its CRC.
pub fn read(input: impl Read, room: u64) -> Result<Vec<u8>, Error> {
    let mut fields = CrcReader::new(input);
    let len = read_len(&mut fields, room)?;
    let body = read_all(&mut fields, len)?;
    require(fields.crc_agrees()?, "a section fails its CRC")?;
    Ok(body)
}

/// Reads all that follows a frame's `header`, and keeps none of it.
pub(crate) fn pass_over(header: Header, input: impl Read) -> Result<(), Error> {
    let len = header.sections_len + HEADER_BYTES;
    if io::copy(&mut input.take(len), &mut io::sink())? == len { Ok(()) } else { Err(Error::Truncated) }
}
