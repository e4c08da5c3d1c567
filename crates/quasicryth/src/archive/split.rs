use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use super::SeekableDecoder;
use super::locate::Located;
use crate::{Error, Options};

/// Reads the blocks that begin in a range of an archive's bytes, so that workers can share one file.
///
/// If the ranges cover the archive without overlap, their decoders together deliver the contents exactly
/// once, wherever the ranges are cut. The first block counts as beginning at byte 0, so the first range
/// delivers the start of the contents. A single read never spans two blocks.
///
/// If the archive is cut short or has lost its index, the blocks are found from their headers, as far as
/// those can be read. Every complete block is delivered. A range that reaches the end of the last complete
/// block then fails, and so does [reading on](Self::into_rest) past that block.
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
    input_range: Range<u64>,
}

impl<R: Read + Seek> SplitDecoder<R> {
    /// Reads the index of the archive that runs from the present position of `input` to its end. `range`
    /// counts bytes of the archive from that position.
    ///
    /// # Errors
    /// If `input` fails, not even its first block is whole, or the contents are longer than the output limit.
    pub fn new(mut input: R, range: Range<u64>, options: &Options) -> Result<Self, Error> {
        let base = input.stream_position()?;
        let located = Located::read(&mut input)?;
        let spans = &located.spans;
        let blocks_before = |position: u64| {
            let limit = base.saturating_add(position);
            spans.partition_point(|span| {
                position > 0 && (span.contents.start == 0 || span.source.position() < limit)
            })
        };
        let (first, next) = (blocks_before(range.start), blocks_before(range.end.max(range.start)));
        let offset =
            |block: usize| spans.get(block).map_or(located.original_len(), |span| span.contents.start);
        let position = |block: usize| spans.get(block).map_or(u64::MAX, |span| span.source.position());
        let (contents, input_range) = (offset(first)..offset(next), position(first)..position(next + 1));
        let reaches_fault =
            located.fault.as_ref().is_some_and(|fault| base.saturating_add(range.end) >= fault.position);
        let mut decoder = SeekableDecoder::of_located(input, located, options)?;
        decoder.seek(SeekFrom::Start(contents.start))?;
        let limit = if reaches_fault { u64::MAX } else { contents.end - contents.start };
        Ok(Self { blocks: decoder.take(limit), contents, input_range })
    }

    /// The range of the input that holds this split's blocks and the next block, for a reader that fetches
    /// ahead. It may extend past the end of the input.
    #[doc(hidden)]
    pub fn input_range(&self) -> Range<u64> {
        self.input_range.clone()
    }

    /// The range of the contents that this decoder delivers. It is empty if no block begins in its range of
    /// the archive.
    pub fn contents(&self) -> Range<u64> {
        self.contents.clone()
    }

    /// A reader that continues from this decoder's position and past its range, to finish a record that runs
    /// into the next range.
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
