//! Adding sections to an archive that exists.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use qc_format::sections;

use super::entry::Entry;
use super::index;
use super::locate::Located;
use super::search::Summaries;
use super::sections::SectionWriter;
use super::span::{self, Source, Span};
use crate::{Error, Options};

/// Copies an archive to `output` with a search [index](Options::index) for all its blocks. They are decoded, and written as they
/// are. The archive runs from the present position of `input` to its end.
///
/// Any index that it has is replaced, and a block whose part of that is sound is not decoded.
///
/// # Errors
/// If `input` or `output` fails, or the archive is cut short, damaged or beyond the limits of `options`.
pub fn add_index(
    mut input: impl Read + Seek,
    mut output: impl Write,
    options: &Options,
) -> Result<(), Error> {
    let (start, mut located) = (input.stream_position()?, Located::read(&mut input)?);
    located.check_whole()?;
    options.allow_output(located.original_len())?;
    let index = new_index(&mut input, &mut located, &options.clone().index(true))?;
    let mut position = start;
    for old in located.sections.iter().filter(|frame| frame.header.kind == sections::SEARCH_INDEX) {
        copy(&mut input, position..old.position, &mut output)?;
        position = old.extent().end;
    }
    let end = input.seek(SeekFrom::End(0))?;
    copy(input, position..end, &mut output)?;
    io::copy(&mut index.finish()?, &mut output)?;
    Ok(output.flush()?)
}

fn new_index(
    mut input: impl Read + Seek,
    located: &mut Located,
    options: &Options,
) -> Result<SectionWriter, Error> {
    let (mut index, mut old) =
        (SectionWriter::new(sections::SEARCH_INDEX), Summaries::find(&mut input, located)?);
    let mut unindexed: Vec<Span> = Vec::new();
    for span in located.spans.iter_mut().filter(|span| matches!(span.source, Source::Block(_))) {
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
    options
        .afford(entry.memory(options)?.max(contents.len() as u64 + index::memory(contents.len(), options)))?;
    Ok(qc_search::Summary::new(&contents, coded_len))
}

fn copy(mut input: impl Read + Seek, range: Range<u64>, mut output: impl Write) -> Result<(), Error> {
    input.seek(SeekFrom::Start(range.start))?;
    let len = range.end.checked_sub(range.start).ok_or(Error::Truncated)?;
    if io::copy(&mut input.take(len), &mut output)? == len { Ok(()) } else { Err(Error::Truncated) }
}
