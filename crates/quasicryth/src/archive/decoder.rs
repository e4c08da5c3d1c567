use std::fmt;
use std::io::{self, BufRead, Read};

use super::columns::{Columns, Decoded, Selection};
use super::entry::{Entry, Header};
use super::frames::Archive;
use super::pipeline::Pipeline;
use crate::block::BlockDecoder;
use crate::block::pieces::PieceDecoder;
use crate::{Error, Options};

/// Decompresses an archive as it is read.
///
/// No byte is delivered before its block's checksum has passed. Archives that are joined end to end read as
/// their joined contents, and zeros between and after them are skipped. A truncated archive gives its
/// complete blocks and then [`io::ErrorKind::UnexpectedEof`]. After an error, every later read returns the
/// same error.
///
/// The exception is [`io::ErrorKind::WouldBlock`], which the underlying reader may return at any byte. The
/// decoder first delivers the blocks that have arrived in full and then returns that error, and a later read
/// resumes.
///
/// A decoder with several threads reads a few blocks ahead. It does not read ahead past a point where the
/// encoder was [flushed](std::io::Write::flush), so flushed data is delivered even if the reader then blocks.
///
/// Dropping a decoder stops its work and ends its threads.
///
/// Headers are read a few bytes at a time, so use a buffered reader if the blocks are small.
///
/// ```
/// use std::io::Read;
///
/// let archive = quasicryth::compress(b"some text")?;
/// let mut text = String::new();
/// quasicryth::Decoder::new(archive.as_slice()).read_to_string(&mut text)?;
/// assert_eq!(text, "some text");
/// # Ok::<(), quasicryth::Error>(())
/// ```
pub struct Decoder<R: Read> {
    archive: Archive<R>,
    options: Options,
    pipeline: Pipeline<Decoded>,
    selection: Option<Box<Selection>>,
    pieces: PieceDecoder,
    /// A block that waits for room in the pipeline or for more input, with the memory it needs.
    waiting: Option<(Entry, u64)>,
    /// The part of the waiting block's body that has been read.
    body: Vec<u8>,
    /// Whether the writer flushed after the latest block. Reading ahead might then block indefinitely.
    paused: bool,
    /// How the input ended, once it has. It is reported after the blocks in the pipeline.
    ending: Option<Result<(), Error>>,
    /// The sum of the original lengths in the headers read so far, which is checked against the output limit.
    announced_bytes: u64,
    /// The input that has been reported as progress or will be by a block's job.
    metered_bytes: u64,
    block: io::Cursor<Vec<u8>>,
}

impl<R: Read> Decoder<R> {
    /// A decoder with no limits, on every core.
    pub fn new(input: R) -> Self {
        Self::with_options(input, &Options::new())
    }

    /// A decoder with the threads, limits and progress of `options`.
    pub fn with_options(input: R, options: &Options) -> Self {
        Self {
            archive: Archive::new(input),
            options: options.clone(),
            pipeline: Pipeline::new(options),
            selection: None,
            pieces: PieceDecoder::default(),
            waiting: None,
            body: Vec::new(),
            paused: false,
            ending: None,
            announced_bytes: 0,
            metered_bytes: 0,
            block: io::Cursor::default(),
        }
    }

    /// Stops at the end of the first frame, and leaves the reader at the very next byte. A search index or
    /// parity after the frame is left unread too, and a new decoder on the same reader skips it.
    #[must_use]
    pub fn single_frame(mut self) -> Self {
        self.archive.single_frame = true;
        self
    }

    /// Also checks the archive's search index and parity, and reports damage to them as an error. By default
    /// they are skipped, since they hold none of the contents. Call this before the first read.
    #[must_use]
    pub fn check_sections(mut self) -> Self {
        self.archive.check_sections();
        self
    }

    /// Makes a single-frame decoder also consume the frame of sections that comes next, even if the decoder
    /// has already reported the end.
    pub(super) fn take_sections(&mut self) {
        self.archive.takes_sections = true;
        self.ending.take_if(|ending| ending.is_ok());
    }

    /// Treats the contents as a delimited table, and delivers only these `columns`. The heading row is
    /// included, and each field keeps its original spelling. Call this before the first read. If a name
    /// matches no column of the table, reading fails with [`Error::InvalidOption`].
    ///
    /// In blocks that levels 1 to 4 have coded by column, only the needed columns are decoded. Each is then
    /// checked by its own checksum.
    ///
    /// ```
    /// use std::io::Read;
    /// use quasicryth::{Columns, Decoder};
    ///
    /// let archive = quasicryth::compress(b"id,city,price\n1,\"Paris, TX\",4.50\n")?;
    /// let mut text = String::new();
    /// Decoder::new(archive.as_slice()).columns(Columns::new(["price", "2"])).read_to_string(&mut text)?;
    /// assert_eq!(text, "price,city\n4.50,\"Paris, TX\"\n");
    /// # Ok::<(), quasicryth::Error>(())
    /// ```
    #[must_use]
    pub fn columns(mut self, columns: Columns) -> Self {
        self.selection = Some(Box::new(Selection::new(columns)));
        self
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.archive.input.inner
    }

    pub(super) fn input_mut(&mut self) -> &mut R {
        &mut self.archive.input.inner
    }

    /// Gives back the underlying reader.
    pub fn into_inner(self) -> R {
        self.archive.input.inner
    }

    /// The next bytes to deliver. They are empty only at the end of the contents.
    fn next_output(&mut self) -> Result<Vec<u8>, Error> {
        loop {
            let (block, options) = (self.next_block(), &self.options);
            let is_last = !matches!(block, Ok(Some(_)));
            let output = match (&mut self.selection, block) {
                (None, block) => block?.map_or(Ok(Vec::new()), |block| block.into_contents(options)),
                // The contents before trailing bytes are whole, so their last row comes before that error.
                (Some(selection), Err(error @ Error::TrailingBytes { .. })) => selection
                    .select(None, options)
                    .and_then(|rows| if rows.is_empty() { Err(error) } else { Ok(rows) }),
                (Some(selection), block) => selection.select(block?, options),
            };
            match output {
                Ok(output) if output.is_empty() && !is_last => {}
                output => return output.map_err(|error| self.fail(error)),
            }
        }
    }

    /// Cancels the jobs in the pipeline, and makes every later read return `error`.
    fn fail(&mut self, error: Error) -> Error {
        (self.pipeline, self.ending) = (Pipeline::new(&self.options), Some(Err(error.duplicate())));
        error
    }

    fn next_block(&mut self) -> Result<Option<Decoded>, Error> {
        while self.ending.is_none() && (self.pipeline.is_empty() || !self.paused) && self.pipeline.has_room(0)
        {
            match self.start_block() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) if error.would_block() && self.pipeline.is_empty() => return Err(error),
                Err(error) if error.would_block() => break,
                Err(error) => self.ending = Some(Err(error)),
            }
        }
        match (self.pipeline.take(), &self.ending) {
            (Some(Ok(block)), _) => Ok(Some(block)),
            (Some(Err(error)), _) => Err(self.fail(error)),
            (None, Some(Err(error))) => Err(error.duplicate()),
            (None, _) => Ok(None),
        }
    }

    /// Reads the next block and starts decoding it. Returns `false` at the end of the archive, or if the
    /// pipeline has no room for the block.
    fn start_block(&mut self) -> Result<bool, Error> {
        let Some((entry, memory)) =
            self.waiting.take().map_or_else(|| self.admit(), |waiting| Ok(Some(waiting)))?
        else {
            let input_bytes = self.take_unmetered();
            self.options.progress.report(input_bytes);
            self.pieces = PieceDecoder::default();
            self.ending = Some(Ok(()));
            return Ok(false);
        };
        let has_room = self.pipeline.has_room(memory);
        let read = if has_room { entry.read_body(&mut self.archive.input, &mut self.body) } else { Ok(()) };
        if !has_room || read.is_err() {
            self.waiting = Some((entry, memory));
            return read.map(|()| false);
        }
        let (is_small, body) = (entry.is_small(), std::mem::take(&mut self.body));
        self.paused = entry.is_flushed();
        let input_bytes = self.take_unmetered();
        if matches!(entry.header, Header::Piece(_)) {
            let decode = |options: &Options| entry.decode_after(&mut self.pieces, body, options, input_bytes);
            self.pipeline.run(memory, |options| decode(options).map(Decoded::Contents));
            return Ok(true);
        }
        self.pieces = PieceDecoder::default();
        let has_selection = self.selection.is_some();
        let job = move |options: &Options| Decoded::of(entry, body, has_selection, options, input_bytes);
        if is_small {
            self.pipeline.run(memory, job)
        } else {
            self.pipeline.spawn(memory, job)
        }
        Ok(true)
    }

    fn take_unmetered(&mut self) -> u64 {
        self.archive.input.position - std::mem::replace(&mut self.metered_bytes, self.archive.input.position)
    }

    /// Reads the next header and checks it against the limits. Returns the entry and the memory that it
    /// needs.
    fn admit(&mut self) -> Result<Option<(Entry, u64)>, Error> {
        let Some(entry) = self.archive.next_entry()? else { return Ok(None) };
        self.announced_bytes = self.announced_bytes.saturating_add(entry.original_len());
        self.options.check_output_len(self.announced_bytes)?;
        let memory = entry.memory(&self.options)?;
        self.options.check_memory(memory)?;
        Ok(Some((entry, memory)))
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.block.fill_buf()?.is_empty() {
            // The old block goes first, so that it is not held while the next is decoded.
            BlockDecoder::new(&self.options).recycle(std::mem::take(&mut self.block).into_inner());
            self.block = io::Cursor::new(self.next_output()?);
        }
        self.block.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.block.consume(amount);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !buffer.is_empty() {
            self.fill_buf()?;
        }
        self.block.read(buffer)
    }

    /// If `output` has no capacity yet, the first block's buffer is moved into it, which saves a copy.
    fn read_to_end(&mut self, output: &mut Vec<u8>) -> io::Result<usize> {
        let start = output.len();
        loop {
            let len = match self.fill_buf() {
                Ok([]) => return Ok(output.len() - start),
                Ok(unread) => unread.len(),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            };
            if output.capacity() == 0 && self.block.position() == 0 {
                *output = std::mem::take(&mut self.block).into_inner();
            } else {
                output.try_reserve(len)?;
                output.extend_from_slice(self.block.fill_buf()?);
                self.block.consume(len);
            }
        }
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Decoder").field("options", &self.options).finish_non_exhaustive()
    }
}
