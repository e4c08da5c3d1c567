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

    /// Takes as much of `bytes` as fits, and says how much.
    pub(crate) fn fill(&mut self, bytes: &[u8]) -> usize {
        let room = &mut self.buffer[self.written..];
        room.iter_mut().zip(bytes).for_each(|(slot, &byte)| *slot = MaybeUninit::new(byte));
        let len = room.len().min(bytes.len());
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
