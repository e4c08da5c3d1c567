//! Making the frame of parity for a stretch that arrives in pieces.

use std::io::{self, Cursor, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::code;
use crate::description::{Description, MAX_SHARD_BYTES};
use crate::geometry::{self, MAX_GROUP_BYTES};
use crate::group::Group;
use crate::patchwork::{MAX_HELD_BYTES, in_temporary_file};

/// Takes the bytes of a stretch through [`Write`], and computes their parity. It holds only the group that is
/// being filled.
#[derive(Debug)]
pub struct Encoder {
    percent: u8,
    has_simd: bool,
    held: Vec<u8>,
    len: u64,
    digest: crc32fast::Hasher,
    /// The payloads of the finished groups. Every record describes the whole stretch, so no record can be
    /// completed until the stretch ends.
    payloads: SpooledTempFile,
}

/// A reader of the bytes of a frame of parity.
#[derive(Debug)]
pub struct Frame {
    description: Description,
    payloads: SpooledTempFile,
    next_record: u64,
    part: Cursor<Vec<u8>>,
}

impl Encoder {
    /// `percent` must be one of [`PERCENTS`](crate::PERCENTS).
    pub fn new(percent: u8, has_simd: bool) -> Self {
        let payloads = SpooledTempFile::new(MAX_HELD_BYTES);
        Self { percent, has_simd, held: Vec::new(), len: 0, digest: crc32fast::Hasher::new(), payloads }
    }

    /// The most memory that the encoder takes while it is given `more` further bytes.
    pub fn working_bytes(&self, more: u64) -> u64 {
        let held = self.len.saturating_add(more).min(MAX_GROUP_BYTES as u64) as usize;
        let parity = geometry::max_frame_len(held as u64, self.percent) as usize;
        let coding = code::working_bytes((held + parity).div_ceil(MAX_SHARD_BYTES), MAX_SHARD_BYTES);
        (held + parity + parity.min(MAX_HELD_BYTES) + coding) as u64
    }

    /// Ends the stretch, which must have at least one byte, and returns its frame of parity.
    ///
    /// # Errors
    /// If a temporary file fails.
    pub fn finish(mut self) -> io::Result<Frame> {
        let description = Description {
            digest: self.digest.clone().finalize(),
            ..geometry::choose(self.len, self.percent)
        };
        self.code(description.group(description.group_count() - 1))?;
        self.payloads.rewind().map_err(in_temporary_file)?;
        let part = Cursor::new(description.header().to_bytes());
        Ok(Frame { description, payloads: self.payloads, next_record: 0, part })
    }

    /// Computes the payloads of `group`, and removes its bytes from the front of the held bytes.
    fn code(&mut self, group: Group) -> io::Result<()> {
        for payload in group.payloads(&self.held[..group.len], self.has_simd) {
            self.payloads.write_all(&payload).map_err(in_temporary_file)?;
        }
        self.held.drain(..group.len);
        Ok(())
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The last group may be one and a half times the usual size. So a group is coded only once more bytes
        // than that have come.
        if self.held.len() == MAX_GROUP_BYTES && !bytes.is_empty() {
            self.code(geometry::choose(self.len + 1, self.percent).group(0))?;
        }
        let taken = &bytes[..bytes.len().min(MAX_GROUP_BYTES - self.held.len())];
        let capacity = (self.held.len() + taken.len()).next_power_of_two().min(MAX_GROUP_BYTES);
        self.held.try_reserve_exact(capacity - self.held.len())?;
        self.held.extend_from_slice(taken);
        self.digest.update(taken);
        self.len += taken.len() as u64;
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Frame {
    fn next_part(&mut self) -> io::Result<Vec<u8>> {
        let (number, count) = (self.next_record, self.description.record_count());
        self.next_record += 1;
        if number >= count {
            return Ok(if number == count { self.description.header().trailer() } else { Vec::new() });
        }
        let mut payload = vec![0; self.description.payload_len(number)];
        self.payloads.read_exact(&mut payload).map_err(in_temporary_file)?;
        Ok(self.description.record(number, &payload))
    }
}

impl Read for Frame {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.part.position() == self.part.get_ref().len() as u64 {
            self.part = Cursor::new(self.next_part()?);
        }
        self.part.read(buffer)
    }
}
