//! Adding a search index or parity to an existing archive.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use qc_format::sections;

use super::entry::Entry;
use super::index;
use super::locate::Located;
use super::search::Summaries;
use super::sections::{SectionWriter, read_description};
use super::span::{self, Span};
use crate::{Error, Options};

const BUFFER_BYTES: usize = 128 << 10;

/// The percentage that [`add_parity`] uses if neither the options nor the old parity give one.
const DEFAULT_PARITY_PERCENT: u8 = 3;

/// Copies an archive to `output` and adds a search [index](Options::index) for all its blocks. The blocks are
/// decoded to build the index, but are copied unchanged. The archive runs from the present position of
/// `input` to its end.
///
/// An existing index is replaced. A block that has a sound entry in the old index is not decoded again.
/// Existing parity is computed again so that it covers the new index, as by [`add_parity`].
///
/// # Errors
/// If `input` or `output` fails, or the archive is cut short, damaged or beyond the limits of `options`.
pub fn add_index(input: impl Read + Seek, output: impl Write, options: &Options) -> Result<(), Error> {
    amend(input, output, &options.clone().index(true), 0)
}

/// Copies an archive to `output` and adds parity for all of it, from which [`repair`](crate::repair) can mend
/// damage. The blocks are copied without being decoded, so test the archive first if it may already be
/// damaged.
///
/// Existing parity is replaced. The percentage is that of [`Options::protect`] if it is set, or else the
/// highest percentage of the old parity, or else 3%. With [`Options::index`], an index is added as well.
///
/// # Errors
/// If `input` or `output` fails, the archive is cut short or has a damaged header, or its old parity shows damage.
pub fn add_parity(input: impl Read + Seek, output: impl Write, options: &Options) -> Result<(), Error> {
    amend(input, output, options, DEFAULT_PARITY_PERCENT)
}

fn amend(
    mut input: impl Read + Seek,
    output: impl Write,
    options: &Options,
    default_percent: u8,
) -> Result<(), Error> {
    options.check()?;
    let (start, end) = (input.stream_position()?, input.seek(SeekFrom::End(0))?);
    input.seek(SeekFrom::Start(start))?;
    let mut located = Located::read(&mut input)?;
    located.check_whole()?;
    options.check_output_len(located.original_len())?;
    let percents = [options.parity_percent, check_old_parity(&mut input, start, &located)?, default_percent];
    let options = options.clone().protect(percents.into_iter().find(|&percent| percent > 0).unwrap_or(0));
    let index = options.has_index.then(|| new_index(&mut input, &mut located, &options)).transpose()?;
    let mut output = Protected { output, parity: options.parity_encoder() };
    options.check_memory(output.parity.as_ref().map_or(0, |parity| parity.working_bytes(end - start)))?;
    let is_replaced =
        |kind: u8| kind == sections::PARITY || (kind == sections::SEARCH_INDEX && options.has_index);
    let mut position = start;
    for old in located.sections.iter().filter(|frame| is_replaced(frame.header.kind)) {
        copy(&mut input, position..old.position, &mut output)?;
        position = old.extent().end;
    }
    copy(input, position..end, &mut output)?;
    if let Some(index) = index {
        io::copy(&mut index.finish()?, &mut output)?;
    }
    output.finish()
}

/// Checks the archive's existing parity, and returns its highest percentage, or 0 if there is none. New
/// parity over damaged bytes would make the damage permanent, so the old parity must agree with the bytes
/// that it covers.
fn check_old_parity(mut input: impl Read + Seek, start: u64, located: &Located) -> Result<u8, Error> {
    let (mut percent, mut unchecked) = (0, start);
    for frame in located.sections.iter().filter(|frame| frame.header.kind == sections::PARITY) {
        input.seek(SeekFrom::Start(frame.sections().start))?;
        let disagrees = || {
            Error::damaged("the parity does not agree with the bytes before it")
                .located("at", frame.position - start)
        };
        let description = read_description(&mut input, frame.header.sections_len).ok_or_else(disagrees)?;
        let first = frame
            .position
            .checked_sub(description.len)
            .filter(|&first| first >= unchecked)
            .ok_or_else(disagrees)?;
        input.seek(SeekFrom::Start(first))?;
        if !description.agrees_with(input.by_ref().take(description.len))? {
            return Err(disagrees());
        }
        (percent, unchecked) = (percent.max(description.percent), frame.extent().end);
    }
    Ok(percent)
}

/// A writer that passes its bytes on, and at the end appends their parity if it has a parity encoder.
struct Protected<W> {
    output: W,
    parity: Option<qc_parity::Encoder>,
}

impl<W: Write> Protected<W> {
    fn finish(mut self) -> Result<(), Error> {
        if let Some(parity) = self.parity {
            io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, parity.finish()?), &mut self.output)?;
        }
        Ok(self.output.flush()?)
    }
}

impl<W: Write> Write for Protected<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.output.write(bytes)?;
        self.parity.iter_mut().try_for_each(|parity| parity.write_all(&bytes[..len])).map(|()| len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

fn new_index(
    mut input: impl Read + Seek,
    located: &mut Located,
    options: &Options,
) -> Result<SectionWriter, Error> {
    let (mut index, mut old) =
        (SectionWriter::new(sections::SEARCH_INDEX), Summaries::find(&mut input, located)?);
    let mut unindexed: Vec<Span> = Vec::new();
    for span in located.spans.iter_mut().filter(|span| span.is_block()) {
        span.learn_checksum(&mut input)?;
        let Some((key, summary)) = span.key().zip(old.read(&mut input, span)?) else {
            unindexed.push(span.clone());
            continue;
        };
        add_summaries(&mut input, &std::mem::take(&mut unindexed), &mut index, options)?;
        index.add(&index::section(key, &summary))?;
    }
    add_summaries(input, &unindexed, &mut index, options)?;
    Ok(index)
}

fn add_summaries(
    input: impl Read + Seek,
    spans: &[Span],
    index: &mut SectionWriter,
    options: &Options,
) -> Result<(), Error> {
    if spans.is_empty() {
        return Ok(());
    }
    span::process(input, spans, options, summarize, |span, summary| {
        span.key()
            .zip(Some(summary?))
            .map_or(Ok(()), |(key, summary)| index.add(&index::section(key, &summary)))
    })
}

fn summarize(entry: &Entry, body: Vec<u8>, options: &Options) -> Result<qc_search::Summary, Error> {
    let (coded_len, contents) = (entry.body_len() as usize, entry.decode(body, options, entry.len())?);
    options.check_memory(
        entry.memory(options)?.max(contents.len() as u64 + index::memory(contents.len(), options)),
    )?;
    Ok(qc_search::Summary::new(&contents, coded_len))
}

fn copy(mut input: impl Read + Seek, range: Range<u64>, mut output: impl Write) -> Result<(), Error> {
    input.seek(SeekFrom::Start(range.start))?;
    let len = range.end.checked_sub(range.start).ok_or(Error::Truncated)?;
    if io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, input.take(len)), &mut output)? == len {
        Ok(())
    } else {
        Err(Error::Truncated)
    }
}
