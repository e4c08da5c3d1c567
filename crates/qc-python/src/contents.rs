//! Reads an archive's contents from any position. Reading from the start streams on every core, and reading
//! after a seek goes through the index.

use std::io::{BufRead, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

use pyo3::prelude::*;
use quasicryth::{Columns, Decoder, Error, Options, SeekableDecoder};

use crate::buffer::Destination;
use crate::error::abandoned;
use crate::source::Source;
use crate::supervisor::{BRIEF_BYTES, Supervisor};

/// Every method that may read the file must be called within [`Supervisor::run`].
pub(crate) struct Contents {
    file: Arc<Py<PyAny>>,
    is_seekable: bool,
    supervisor: Supervisor,
    options: Options,
    /// The streaming decoder, which exists as long as reading has been sequential from the start.
    stream: Option<Decoder<Source>>,
    index: Option<SeekableDecoder<Source>>,
    /// The range of the contents that is in the buffer of `stream`, or of `index` if there is no stream. The
    /// buffer is consumed only when the position leaves this range.
    window: Range<u64>,
    pub(crate) position: u64,
}

impl Contents {
    pub(crate) fn new(file: Py<PyAny>, is_seekable: bool, supervisor: Supervisor, options: &Options) -> Self {
        let (file, options) = (Arc::new(file), supervisor.watch(options));
        let mut contents = Self {
            file,
            is_seekable,
            supervisor,
            options,
            stream: None,
            index: None,
            window: 0..0,
            position: 0,
        };
        contents.stream = Some(contents.new_stream());
        contents
    }

    /// Makes the stream give only `columns`. `is_seekable` must be false, since the offsets in the index
    /// count whole rows.
    pub(crate) fn select(&mut self, columns: Columns) {
        self.stream = self.stream.take().map(|stream| stream.columns(columns));
    }

    /// Drops the decoders. A seekable file can still be read.
    pub(crate) fn abandon(&mut self) {
        (self.stream, self.index, self.window) = (None, None, 0..0);
    }

    /// The bytes from the position on that are already decoded. This never reads the file.
    pub(crate) fn held(&mut self) -> Result<&[u8], Error> {
        let window = match (&mut self.stream, &mut self.index) {
            _ if !self.window.contains(&self.position) => return Ok(&[]),
            (Some(stream), _) => stream.fill_buf()?,
            (None, Some(index)) => index.fill_buf()?,
            (None, None) => return Ok(&[]),
        };
        Ok(&window[(self.position - self.window.start) as usize..])
    }

    /// The length of the contents, if the index has been read.
    pub(crate) fn known_len(&self) -> Option<u64> {
        self.index.as_ref().map(SeekableDecoder::original_len)
    }

    /// Whether `position` is known to be within the contents or at their end.
    pub(crate) fn reaches(&self, position: u64) -> bool {
        position == 0 || (!self.window.is_empty() && position <= self.window.end)
    }

    pub(crate) fn len(&mut self) -> Result<u64, Error> {
        Ok(self.index()?.original_len())
    }

    /// Decodes a block, or several small ones, into `destination`, and returns how many bytes were copied.
    pub(crate) fn read(&mut self, destination: &mut Destination) -> Result<usize, Error> {
        let mut len = 0;
        self.fill()?;
        loop {
            let copied = destination.put(len, self.held()?);
            self.position += copied as u64;
            len += copied;
            if copied == 0 || len == destination.len() || !self.fill_from_chunk() {
                return Ok(len);
            }
        }
    }

    /// The length of the rest of the contents according to the index, or 0 if it is unknown or likely to be
    /// too small to be worth reading the index.
    pub(crate) fn estimate_rest(&mut self) -> Result<u64, Error> {
        if self.is_streaming() {
            self.fill()?;
            if !self.is_seekable || self.has_small_blocks() {
                return Ok(0);
            }
        }
        Ok(self.len().map_or(0, |len| len.saturating_sub(self.position)))
    }

    /// Writes all that is left, decoding on every core.
    pub(crate) fn copy_rest(&mut self, mut output: impl Write) -> Result<(), Error> {
        loop {
            self.position += output.write(self.held()?)? as u64;
            if !self.is_streaming() {
                let rest = self.position..u64::MAX;
                self.position += self.index()?.copy_range(rest, output)?;
                return Ok(());
            }
            self.fill()?;
            if self.window.is_empty() {
                return Ok(());
            }
        }
    }

    fn is_streaming(&self) -> bool {
        (self.position == 0 && self.is_seekable)
            || (self.stream.is_some() && (self.window.start..=self.window.end).contains(&self.position))
    }

    fn has_small_blocks(&self) -> bool {
        self.window.end - self.window.start < BRIEF_BYTES as u64
    }

    /// Moves the window to the position. Afterwards the window is empty only at the end of the contents.
    fn fill(&mut self) -> Result<(), Error> {
        let position = self.position;
        if self.window.contains(&position) {
            return Ok(());
        }
        let passed = std::mem::replace(&mut self.window, position..position);
        match &mut self.stream {
            Some(stream) if passed.end == position => stream.consume((passed.end - passed.start) as usize),
            _ => self.stream = (position == 0 && self.is_seekable).then(|| self.new_stream()),
        }
        let len = if let Some(stream) = &mut self.stream {
            stream.fill_buf()?.len()
        } else {
            let index = self.index()?;
            index.seek(SeekFrom::Start(position))?;
            index.fill_buf()?.len()
        };
        self.window.end += len as u64;
        Ok(())
    }

    /// After a small block, decodes the next block if its bytes have already been read from the file, and
    /// returns whether it succeeded. Starting a helper thread for each small block would cost more than
    /// decoding it.
    fn fill_from_chunk(&mut self) -> bool {
        let pause = |contents: &Self, is_paused| {
            contents.stream.iter().for_each(|stream| stream.get_ref().is_paused.set(is_paused));
        };
        if self.stream.is_none() || !self.has_small_blocks() {
            return false;
        }
        pause(self, true);
        // The error is ignored here. If it is not just `WouldBlock`, the next read raises it again.
        let is_filled = self.fill().is_ok();
        pause(self, false);
        is_filled
    }

    fn index(&mut self) -> Result<&mut SeekableDecoder<Source>, Error> {
        let index = match self.index.take() {
            Some(index) => index,
            None if self.is_seekable => SeekableDecoder::with_options(self.new_source(), &self.options)?,
            None => return Err(abandoned()),
        };
        Ok(self.index.insert(index))
    }

    fn new_stream(&self) -> Decoder<Source> {
        Decoder::with_options(self.new_source(), &self.options)
    }

    fn new_source(&self) -> Source {
        Source::new(self.file.clone(), self.supervisor.clone())
    }
}
