use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use super::locate::Located;
use super::span::{self, Span};
use crate::{Error, Options};

/// Reads any part of an archive's contents, decoding only the blocks that hold it.
///
/// Joined archives read as their joined contents. The latest block is cached, so nearby reads are quick. A
/// damaged block fails only the reads that touch it. To read from end to end, [`Decoder`](crate::Decoder) and
/// [`copy_range`](Self::copy_range) are faster, since they use every core.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let archive = quasicryth::compress(b"to be or not to be")?;
/// let mut decoder = quasicryth::SeekableDecoder::new(Cursor::new(archive))?;
/// let mut word = [0; 3];
/// decoder.seek(SeekFrom::Start(9))?;
/// decoder.read_exact(&mut word)?;
/// assert_eq!(&word, b"not");
/// # Ok::<(), quasicryth::Error>(())
/// ```
pub struct SeekableDecoder<R: Read + Seek> {
    input: R,
    options: Options,
    /// It can have a fault only if a `SplitDecoder` made this decoder.
    located: Located,
    position: u64,
    block: Vec<u8>,
    block_start: u64,
}

impl<R: Read + Seek> SeekableDecoder<R> {
    /// Reads the index of the archive that runs from the present position of `input` to its end.
    ///
    /// # Errors
    /// If the archive is truncated, has a damaged index or is followed by anything but zeros.
    pub fn new(input: R) -> Result<Self, Error> {
        Self::with_options(input, &Options::new())
    }

    /// Like [`new`](Self::new), with the threads, limits, dictionary and progress callback of `options`.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if the contents are longer than the output limit.
    pub fn with_options(mut input: R, options: &Options) -> Result<Self, Error> {
        let located = Located::read(&mut input)?;
        located.check_whole()?;
        Self::of_located(input, located, options)
    }

    /// A decoder that reports any fault of `located` when reading comes to it.
    pub(super) fn of_located(input: R, located: Located, options: &Options) -> Result<Self, Error> {
        options.check_output_len(located.original_len())?;
        Ok(Self { input, options: options.clone(), located, position: 0, block: Vec::new(), block_start: 0 })
    }

    /// The length of the contents.
    pub fn original_len(&self) -> u64 {
        self.located.original_len()
    }

    /// Writes `range` of the contents to `output`, decoding on several threads, and returns the number of
    /// bytes written. A range that passes the end of the contents is cut there. The position for reading does
    /// not change.
    ///
    /// # Errors
    /// If a block in the range is damaged or beyond the limits, or `output` fails.
    pub fn copy_range(&mut self, range: Range<u64>, mut output: impl Write) -> Result<u64, Error> {
        let mut written = 0;
        span::decode(
            &mut self.input,
            touching(&self.located.spans, &range),
            &self.options,
            |span, block| {
                let within = |position: u64| {
                    position.clamp(span.contents.start, span.contents.end) - span.contents.start
                };
                let (start, end) = (within(range.start), within(range.end));
                written += end - start;
                Ok(output.write_all(&block?[start as usize..end as usize])?)
            },
        )?;
        if range.end > self.original_len() {
            self.located.check_whole()?;
        }
        Ok(written)
    }

    /// Gives back the underlying reader.
    pub fn into_inner(self) -> R {
        self.input
    }

    fn buffered(&self) -> &[u8] {
        let skipped =
            self.position.checked_sub(self.block_start).and_then(|skipped| usize::try_from(skipped).ok());
        skipped.and_then(|skipped| self.block.get(skipped..)).unwrap_or_default()
    }
}

fn touching<'spans>(spans: &'spans [Span], range: &Range<u64>) -> &'spans [Span] {
    let later = &spans[spans.partition_point(|span| span.contents.end <= range.start)..];
    &later[..later.partition_point(|span| span.contents.start.max(range.start) < range.end)]
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position >= self.original_len() {
            self.located.check_whole()?;
        } else if self.buffered().is_empty() {
            self.block = Vec::new();
            let spans = touching(&self.located.spans, &(self.position..self.position + 1));
            span::decode(&mut self.input, spans, &self.options, |span, block| {
                (self.block, self.block_start) = (block?, span.contents.start);
                Ok(())
            })?;
        }
        Ok(self.buffered())
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount.min(self.buffered().len()) as u64;
    }
}

impl<R: Read + Seek> Read for SeekableDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = if buffer.is_empty() { 0 } else { self.fill_buf()?.read(buffer)? };
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read + Seek> Seek for SeekableDecoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.original_len().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidInput, "a seek to a negative or overflowing position")
        })?;
        Ok(self.position)
    }
}

impl<R: Read + Seek> fmt::Debug for SeekableDecoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SeekableDecoder").field("position", &self.position).finish_non_exhaustive()
    }
}
