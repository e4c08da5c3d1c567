//! How a frame begins.

/// The first bytes of every frame.
pub const MAGIC: [u8; 4] = [0x8F, b'Q', b'C', 0x1A];

/// The version of the format that this crate reads and writes.
pub(crate) const VERSION: u8 = 1;

pub(crate) const FRAME_HEADER_BYTES: u64 = MAGIC.len() as u64 + 1;
