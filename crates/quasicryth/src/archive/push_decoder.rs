//! Decompressing with no I/O: an archive is pushed in, and its contents are pulled out.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};

use qc_format::sections;

use super::decoder::Decoder;
use crate::{Error, Options};

/// A [`Decoder`] to which the caller pushes input, for the bindings.
#[doc(hidden)]
#[derive(Debug)]
pub struct PushDecoder(Decoder<Feed>);

/// The input that has yet to be read.
#[derive(Default)]
struct Feed {
    bytes: VecDeque<u8>,
    has_ended: bool,
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes.is_empty() && !buffer.is_empty() && !self.has_ended {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.bytes.read(buffer)
    }
}

impl PushDecoder {
    pub fn new(options: &Options) -> Self {
        Self(Decoder::with_options(Feed::default(), options))
    }

    /// Stops at the end of the first frame, together with any frames of sections that are pushed after it.
    /// Sections with no frame before them count as an empty frame.
    #[must_use]
    pub fn single_frame(mut self) -> Self {
        self.0.take_sections();
        Self(self.0.single_frame())
    }

    /// After the single frame has ended, whether `bytes` may be the start of a frame of sections that belongs
    /// to it.
    pub fn may_go_on_with(&self, bytes: &[u8]) -> bool {
        !bytes.is_empty()
            && self
                .0
                .get_ref()
                .bytes
                .iter()
                .chain(bytes)
                .zip(&sections::START)
                .all(|(byte, start)| byte == start)
    }

    /// Appends all of `bytes` to the input.
    ///
    /// # Errors
    /// If memory is short.
    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let queue = &mut self.0.input_mut().bytes;
        queue.try_reserve(bytes.len()).map_err(|_| Error::out_of_memory())?;
        Ok(queue.write_all(bytes)?)
    }

    /// Says that nothing more will be pushed.
    pub fn finish(&mut self) {
        self.0.input_mut().has_ended = true;
    }

    /// The next bytes of the contents. The slice is empty at the end, and `None` means that more input is
    /// needed.
    ///
    /// # Errors
    /// As for [`decompress_with`](crate::decompress_with).
    pub fn pending(&mut self) -> Result<Option<&[u8]>, Error> {
        while self.0.fill_buf().is_ok_and(<[u8]>::is_empty) && self.unused().starts_with(&sections::START) {
            self.0.take_sections();
        }
        match self.0.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            result => Ok(Some(result?)),
        }
    }

    /// Marks `len` of the pending bytes as taken.
    pub fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }

    /// The bytes that were pushed but not read, such as those after the end of a single frame.
    pub fn unused(&mut self) -> &[u8] {
        self.0.input_mut().bytes.make_contiguous()
    }
}
