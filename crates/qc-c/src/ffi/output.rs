use std::io::{self, ErrorKind, Write};
use std::mem::MaybeUninit;

/// The caller's output, which need not be initialised.
pub(crate) struct Output<'buffer> {
    buffer: &'buffer mut [MaybeUninit<u8>],
    written: usize,
}

impl<'buffer> Output<'buffer> {
    pub(crate) fn new(buffer: &'buffer mut [MaybeUninit<u8>]) -> Self {
        Self { buffer, written: 0 }
    }

    pub(crate) fn written(&self) -> usize {
        self.written
    }

    /// Copies as much of `bytes` as fits, and returns how many bytes that is.
    pub(crate) fn fill(&mut self, bytes: &[u8]) -> usize {
        let room = &mut self.buffer[self.written..];
        let len = room.len().min(bytes.len());
        // SAFETY: both slices have at least `len` bytes, and a mutable slice overlaps no other. A safe loop
        // would take a quarter of level 0's time where the crate is optimised for size.
        unsafe { bytes.as_ptr().copy_to_nonoverlapping(room.as_mut_ptr().cast(), len) };
        self.written += len;
        len
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.fill(bytes) {
            0 if !bytes.is_empty() => Err(io::Error::new(
                ErrorKind::StorageFull,
                format!("the output buffer of {} bytes is too small", self.buffer.len()),
            )),
            len => Ok(len),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
