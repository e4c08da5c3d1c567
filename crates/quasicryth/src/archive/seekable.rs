use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use qc_format::Place;

use super::entry::Header;
use super::frames::Archive;
use super::span::{self, Source, Span};
use crate::{Error, Options};

/// Reads any part of an archive's contents, decoding only the blocks that hold it.
///
/// Joined archives read as their joined contents. The latest block is kept, so nearby reads are
/// quick. A damaged block fails the reads that touch it and no others. To read from end to end,
/// [`Decoder`](crate::Decoder) and [`copy_range`](Self::copy_range) are faster, since they use every core.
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
    /// They tile the contents.
    spans: Vec<Span>,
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

    /// The same, with the threads, limits and progress of `options`.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if the contents are longer than the output limit.
    pub fn with_options(mut input: R, options: &Options) -> Result<Self, Error> {
        let mut end: u64 = 0;
        let mut spans = Vec::new();
        for (source, len) in sources(&mut input)? {
            let start = end;
            end = start.checked_add(len).ok_or_else(|| Error::damaged("its length is beyond 64 bits"))?;
            spans.push(Span { contents: start..end, source });
        }
        options.allow_output(end)?;
        Ok(Self { input, options: options.clone(), spans, position: 0, block: Vec::new(), block_start: 0 })
    }

    /// The length of the contents.
    pub fn original_len(&self) -> u64 {
        self.spans.last().map_or(0, |span| span.contents.end)
    }

    /// Writes what there is of `range` to `output`, decoding on several threads, and returns its
    /// length. The position for reading stays where it is.
    ///
    /// # Errors
    /// If a block in the range is damaged or beyond the limits, or `output` fails.
    pub fn copy_range(&mut self, range: Range<u64>, mut output: impl Write) -> Result<u64, Error> {
        let mut written = 0;
        span::decode(&mut self.input, touching(&self.spans, &range), &self.options, |span, block| {
            let within =
                |position: u64| position.clamp(span.contents.start, span.contents.end) - span.contents.start;
            let (start, end) = (within(range.start), within(range.end));
            written += end - start;
            Ok(output.write_all(&block?[start as usize..end as usize])?)
        })?;
        Ok(written)
    }

    /// Gives back the underlying reader.
    pub fn into_inner(self) -> R {
        self.input
    }

    /// The length of the first block, and of the others whose headers are before this `position` in the input.
    pub(super) fn contents_before(&self, position: u64) -> u64 {
        let count =
            self.spans.partition_point(|span| span.contents.start == 0 || span.source.position() < position);
        self.spans[..count].last().map_or(0, |span| span.contents.end)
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

/// Every entry with the length of its contents. Where the index does not serve, as with QM56, the
/// headers are walked through, which also tells best what is wrong.
fn sources(mut input: impl Read + Seek) -> Result<Vec<(Source, u64)>, Error> {
    let start = input.stream_position()?;
    if let Ok(places) = qc_format::read_index(&mut input) {
        return Ok(places.into_iter().map(|place| (Source::Block(place), place.original_len)).collect());
    }
    input.seek(SeekFrom::Start(start))?;
    let (mut archive, mut sources) = (Archive::new(input), Vec::new());
    while let Some(entry) = archive.skip_entry()? {
        let position = start + entry.position;
        let source = match &entry.header {
            Header::Block(header) => Source::Block(Place::of(header, position)),
            Header::Qm56(..) => Source::Qm56 { position },
        };
        sources.push((source, entry.original_len()));
    }
    Ok(sources)
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.buffered().is_empty() && self.position < self.original_len() {
            self.block = Vec::new();
            let spans = touching(&self.spans, &(self.position..self.position + 1));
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
