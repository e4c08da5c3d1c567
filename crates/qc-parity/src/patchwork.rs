//! Reading a mended archive without storing it whole. Most of its bytes are read from the damaged input, and
//! the rest from patches.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use tempfile::SpooledTempFile;

/// Parity and patches are kept in memory up to this many bytes, and beyond that in a temporary file.
pub(crate) const MAX_HELD_BYTES: usize = 8 << 20;

/// Where some bytes of a mended archive come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    /// From the damaged input.
    Input(Range<u64>),
    /// From the [`Patches`].
    Patch(Range<u64>),
}

impl Extent {
    /// The range of the extent in the input or in the patches.
    pub fn range(&self) -> Range<u64> {
        let (Self::Input(range) | Self::Patch(range)) = self;
        range.clone()
    }

    /// Appends this extent to `extents`, and merges it with the last one if the two are contiguous.
    pub fn append_to(self, extents: &mut Vec<Self>) {
        match (extents.last_mut(), self) {
            (_, next) if next.range().is_empty() => {}
            (Some(Self::Input(last)), Self::Input(next)) | (Some(Self::Patch(last)), Self::Patch(next))
                if last.end == next.start =>
            {
                last.end = next.end;
            }
            (_, next) => extents.push(next),
        }
    }
}

/// The bytes that have been rebuilt.
#[derive(Debug)]
pub struct Patches(SpooledTempFile);

impl Default for Patches {
    fn default() -> Self {
        Self(SpooledTempFile::new(MAX_HELD_BYTES))
    }
}

impl Patches {
    pub(crate) fn add(&mut self, bytes: &[u8]) -> io::Result<Extent> {
        let start = self.0.seek(SeekFrom::End(0)).map_err(in_temporary_file)?;
        self.0.write_all(bytes).map_err(in_temporary_file)?;
        Ok(Extent::Patch(start..start + bytes.len() as u64))
    }
}

/// A reader of some extents, joined.
#[derive(Debug)]
pub struct Patchwork<'parts, R> {
    input: R,
    patches: &'parts mut Patches,
    extents: &'parts [Extent],
    /// Where each extent ends in the whole.
    ends: Vec<u64>,
    position: u64,
}

impl<'parts, R> Patchwork<'parts, R> {
    /// A reader at the start of `extents`.
    pub fn new(input: R, patches: &'parts mut Patches, extents: &'parts [Extent]) -> Self {
        let mut end = 0;
        let ends = extents.iter().map(Extent::range).map(|range| {
            end += range.end - range.start;
            end
        });
        Self { input, patches, extents, ends: ends.collect(), position: 0 }
    }
}

impl<R: Read + Seek> Read for Patchwork<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let number = self.ends.partition_point(|&end| end <= self.position);
        let Some(extent) = self.extents.get(number) else { return Ok(0) };
        let left = self.ends[number] - self.position;
        let (start, len) =
            (SeekFrom::Start(extent.range().end - left), left.min(buffer.len() as u64) as usize);
        let buffer = &mut buffer[..len];
        match extent {
            Extent::Input(_) => self.input.seek(start).and_then(|_| self.input.read_exact(buffer)),
            Extent::Patch(_) => self.patches.0.seek(start).and_then(|_| self.patches.0.read_exact(buffer)),
        }?;
        self.position += len as u64;
        Ok(len)
    }
}

impl<R> Seek for Patchwork<'_, R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.ends.last().unwrap_or(&0).checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

pub(crate) fn in_temporary_file(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot keep parity in the temporary directory: {}", error.kind()))
}
