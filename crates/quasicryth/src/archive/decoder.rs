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
/// No byte is delivered before its block's checksum has passed. Joined archives read as their
/// joined contents, and zeros between and after them are skipped. An archive cut short anywhere
/// gives [`io::ErrorKind::UnexpectedEof`] after its whole blocks, and every error repeats on later reads.
///
/// The reader may fail with [`io::ErrorKind::WouldBlock`], at any byte. The blocks that have come whole are then
/// delivered, and after them that error, which does not repeat. Over a reader that blocks instead, a decoder with
/// several threads reads a few blocks ahead, except after a [flush](std::io::Write::flush).
///
/// Dropping it stops its work, and ends its threads.
///
/// Headers are read a few bytes at a time, so give it a buffered reader if blocks are small.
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
    /// What has come of its body.
    body: Vec<u8>,
    /// Whether the writer flushed after the latest block, so that reading on might wait for ever.
    paused: bool,
    /// How the input ended, once it has. It is reported after the blocks in the pipeline.
    ending: Option<Result<(), Error>>,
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

    /// Stops at the end of the first frame, leaving the input at the very next byte. Any sections that follow, such as
    /// a search index, are left too, and the next decoder passes over them.
    #[must_use]
    pub fn single_frame(mut self) -> Self {
        self.archive.single_frame = true;
        self
    }

    /// Also checks the sections beside the blocks: a search index, and parity. They hold none of the contents, so otherwise they
    /// are passed over.
    #[must_use]
    pub fn check_sections(mut self) -> Self {
        self.archive.check_sections();
        self
    }

    /// Has a decoder of a single frame take the frame of sections that comes next, though it may have ended.
    pub(super) fn take_sections(&mut self) {
        self.archive.takes_sections = true;
        self.ending.take_if(|ending| ending.is_ok());
    }

    /// Delivers only these `columns` of the delimited table that the contents are, with its heading and each field as it
    /// was spelled. Call it before the first read. A name that does not fit the table makes reading fail with
    /// [`Error::InvalidOption`].
    ///
    /// Where levels 1 to 3 have coded a block by column, only those that are needed are decoded, each under its own checksum.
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

    /// What is next to be delivered, which is empty only at the end.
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

    /// Stops the work, and makes `error` repeat.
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

    /// Whether another block was started.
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

    /// Reads the next header and holds it against the limits.
    fn admit(&mut self) -> Result<Option<(Entry, u64)>, Error> {
        let Some(entry) = self.archive.next_entry()? else { return Ok(None) };
        self.announced_bytes = self.announced_bytes.saturating_add(entry.original_len());
        self.options.allow_output(self.announced_bytes)?;
        let memory = entry.memory(&self.options)?;
        self.options.afford(memory)?;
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

    /// An `output` with no room yet is given the first block itself, which saves a copy.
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
