//! A reader that tracks its position, and can rewind to the start of a header that `WouldBlock` interrupted.

use std::io::{self, Read};

pub(super) struct Input<R> {
    pub(super) inner: R,
    pub(super) position: u64,
    /// The CRC of all the bytes read so far, if sections are being checked.
    pub(super) crc: Option<crc32fast::Hasher>,
    /// The value of `crc` at the last mark.
    pub(super) marked_crc: Option<crc32fast::Hasher>,
    /// The bytes read since the last mark, if there is one.
    marked: Option<Vec<u8>>,
    /// Bytes that are read again before any more come from `inner`.
    replay: io::Cursor<Vec<u8>>,
}

impl<R> Input<R> {
    pub(super) fn new(inner: R) -> Self {
        Self { inner, position: 0, crc: None, marked_crc: None, marked: None, replay: io::Cursor::default() }
    }

    /// Keeps the bytes from here on, until [`unmark`](Self::unmark) or [`rewind`](Self::rewind).
    pub(super) fn mark(&mut self) {
        self.marked.get_or_insert_default().clear();
        self.marked_crc.clone_from(&self.crc);
    }

    pub(super) fn unmark(&mut self) {
        self.marked = None;
    }

    /// Goes back to the mark. This follows an error from `inner`, so `replay` is used up and can be replaced.
    pub(super) fn rewind(&mut self) {
        let marked = self.marked.take().unwrap_or_default();
        self.position -= marked.len() as u64;
        self.crc.clone_from(&self.marked_crc);
        self.replay = io::Cursor::new(marked);
    }
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = match self.replay.read(buffer)? {
            0 => self.inner.read(buffer)?,
            len => len,
        };
        self.marked.iter_mut().for_each(|marked| marked.extend(&buffer[..len]));
        self.crc.iter_mut().for_each(|crc| crc.update(&buffer[..len]));
        self.position += len as u64;
        Ok(len)
    }
}
