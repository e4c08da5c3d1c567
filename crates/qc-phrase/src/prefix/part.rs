//! The header of a part. A block is a series of parts, which share nothing. This is part of the format.

use qc_ac::field::{FieldError, check, take_number};
use qc_ac::varint;

use super::values::Grain;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Stored,
    /// Literals are bytes, and copies count in bytes.
    Bytes,
    /// Literals are tokens. A copy's length is in bytes, and its distance in items. So the tokens inside a
    /// copy need not be decoded one by one.
    Words,
    /// Literals are tokens, and copies count in tokens, which takes fewer bits.
    Tokens,
}

const MODES: [Mode; 4] = [Mode::Stored, Mode::Bytes, Mode::Words, Mode::Tokens];

/// The longest part.
pub(super) const MAX_BYTES: usize = 1 << 28;

pub(super) struct Header {
    pub(super) mode: Mode,
    pub(super) grain: Grain,
    pub(super) len: usize,
    /// The number of literals and copies.
    pub(super) items: usize,
    /// The number of copies that have a new distance.
    pub(super) distances: usize,
}

impl Header {
    /// Appends the header. `unwritten` is the length of the rest of the block, including this part. The
    /// header stores the length after the part, which takes only one byte for the last part.
    pub(super) fn write(&self, unwritten: usize, payload: &mut Vec<u8>) {
        payload.push((MODES.len() * self.grain as usize + self.mode as usize) as u8);
        varint::write(payload, (unwritten - self.len) as u64);
        if self.mode != Mode::Stored {
            varint::write(payload, self.items as u64);
            varint::write(payload, self.distances as u64);
        }
    }

    pub(super) fn take(payload: &mut &[u8], unread: usize) -> Result<Self, FieldError> {
        let kind = take_number(payload, "kind of a part", MODES.len() * Grain::EVERY.len() - 1)?;
        let (mode, grain) = (MODES[kind % MODES.len()], Grain::EVERY[kind / MODES.len()]);
        let len = unread - take_number(payload, "length after a part", unread - 1)?;
        check("length of a part", len as u64, 0..=MAX_BYTES)?;
        let mut count =
            |field, limit| if mode == Mode::Stored { Ok(0) } else { take_number(payload, field, limit) };
        let items = count("item count", len)?;
        Ok(Self { mode, grain, len, items, distances: count("number of distances", items)? })
    }
}
