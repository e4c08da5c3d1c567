use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use super::SeekableDecoder;
use crate::{Error, Options};

/// Reads the blocks that begin in a range of an archive's bytes, so that workers can share one file.
///
/// Ranges that tile the archive give its contents exactly once, wherever they are cut. The first block counts as beginning
/// at 0, so the first range has the start of the contents. One read never spans two blocks.
///
/// ```
/// use std::io::{Cursor, Read};
/// use quasicryth::{Options, SplitDecoder};
///
/// let text: String = (0..2000).map(|line| format!("line {line}\n")).collect();
/// let options = Options::new().block_size(4096);
/// let archive = quasicryth::compress_with(text.as_bytes(), &options)?;
///
/// let (middle, mut joined) = (archive.len() as u64 / 2, String::new());
/// for range in [0..middle, middle..u64::MAX] {
///     SplitDecoder::new(Cursor::new(&archive), range, &options)?.read_to_string(&mut joined)?;
/// }
/// assert_eq!(joined, text);
/// # Ok::<(), quasicryth::Error>(())
/// ```
pub struct SplitDecoder<R: Read + Seek> {
    blocks: io::Take<SeekableDecoder<R>>,
    contents: Range<u64>,
}

impl<R: Read + Seek> SplitDecoder<R> {
    /// Reads the index of the archive that runs from the present position of `input` to its end. `range` counts from there.
    ///
    /// # Errors
    /// As for [`SeekableDecoder::with_options`].
    pub fn new(mut input: R, range: Range<u64>, options: &Options) -> Result<Self, Error> {
        let base = input.stream_position()?;
        let mut decoder = SeekableDecoder::with_options(input, options)?;
        let boundary = |position: u64| {
            if position == 0 { 0 } else { decoder.contents_before(base.saturating_add(position)) }
        };
        let contents = boundary(range.start)..boundary(range.end.max(range.start));
        decoder.seek(SeekFrom::Start(contents.start))?;
        Ok(Self { blocks: decoder.take(contents.end - contents.start), contents })
    }

    /// The part of the contents that it gives. It is empty if no block begins in the range.
    pub fn contents(&self) -> Range<u64> {
        self.contents.clone()
    }

    /// A reader that goes on from where this one is, to finish a record that runs into the next range.
    pub fn into_rest(self) -> SeekableDecoder<R> {
        self.blocks.into_inner()
    }
}

impl<R: Read + Seek> Read for SplitDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.blocks.read(buffer)
    }
}

impl<R: Read + Seek> BufRead for SplitDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.blocks.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.blocks.consume(amount);
    }
}

impl<R: Read + Seek> fmt::Debug for SplitDecoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SplitDecoder").field("contents", &self.contents).finish_non_exhaustive()
    }
}
