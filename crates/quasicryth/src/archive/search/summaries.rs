//! Finding the summary of each block in an archive's indexes.
//!
//! An index has a section for each of the blocks just before it, in order. A section is used only if it also has
//! that block's key. The key alone would not do, since among thousands of blocks two may well have the same.

use std::collections::HashMap;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use qc_format::sections;
use qc_search::Summary;

use crate::Error;
use crate::archive::index;
use crate::archive::locate::Located;
use crate::archive::sections::BlockKey;
use crate::archive::span::Span;

#[derive(Default)]
pub(in crate::archive) struct Summaries {
    /// Where the section of each block is in the input, by the position of the block.
    sections: HashMap<u64, Range<u64>>,
    pub(in crate::archive) has_bad_part: bool,
}

impl Summaries {
    /// Finds the section of each block. It first reads any checksums that the `located` blocks lack, since
    /// their keys need them.
    pub(in crate::archive) fn find(
        mut input: impl Read + Seek,
        located: &mut Located,
    ) -> Result<Self, Error> {
        let mut summaries = Self::default();
        let mut indexes =
            located.sections.iter().filter(|frame| frame.header.kind == sections::SEARCH_INDEX).peekable();
        if indexes.peek().is_none() {
            return Ok(summaries);
        }
        for span in &mut located.spans {
            unless_damaged(span.learn_checksum(&mut input))?;
        }
        let blocks: Vec<&Span> = located.spans.iter().filter(|span| span.is_block()).collect();
        for frame in indexes {
            let earlier = &blocks[..blocks.partition_point(|block| block.source.position() < frame.position)];
            match unless_damaged(list_sections(&mut input, frame.sections(), earlier.len()))? {
                Some(sections) => summaries.assign(&sections, &earlier[earlier.len() - sections.len()..]),
                None => summaries.has_bad_part = true,
            }
        }
        Ok(summaries)
    }

    fn assign(&mut self, sections: &[(BlockKey, Range<u64>)], blocks: &[&Span]) {
        for ((key, section), block) in sections.iter().zip(blocks) {
            if block.key() == Some(*key) {
                self.sections.insert(block.source.position(), section.clone());
            } else {
                self.has_bad_part = true;
            }
        }
    }

    /// The summary of the block of `span`, or `None` if it is missing or damaged.
    pub(in crate::archive) fn read(
        &mut self,
        mut input: impl Read + Seek,
        span: &Span,
    ) -> Result<Option<Summary>, Error> {
        let Some((key, section)) = span.key().zip(self.sections.get(&span.source.position())) else {
            return Ok(None);
        };
        input.seek(SeekFrom::Start(section.start))?;
        let body =
            unless_damaged(sections::read(input, section.end - section.start).map_err(Error::from_format))?;
        let len = (span.contents.end - span.contents.start) as usize;
        let summary = body.and_then(|body| Summary::read(body.strip_prefix(&key.0)?, len).ok());
        self.has_bad_part |= summary.is_none();
        Ok(summary)
    }
}

/// The key and the extent of each section in `unread`. It is an error if there are more than `max_count`.
fn list_sections(
    mut input: impl Read + Seek,
    mut unread: Range<u64>,
    max_count: usize,
) -> Result<Vec<(BlockKey, Range<u64>)>, Error> {
    let mut found = Vec::new();
    while !unread.is_empty() {
        if found.len() == max_count {
            return Err(index::belongs_elsewhere());
        }
        input.seek(SeekFrom::Start(unread.start))?;
        let len = sections::read_len(&mut input, unread.end - unread.start).map_err(Error::from_format)?;
        let (mut key, end) = (BlockKey(Default::default()), unread.start + sections::OVERHEAD_BYTES + len);
        input.read_exact(&mut key.0).map_err(|error| Error::from_format(error.into()))?;
        found.push((key, unread.start..end));
        unread.start = end;
    }
    Ok(found)
}

/// Turns damage into `None`, so that only a failure of the input remains an error.
fn unless_damaged<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error @ Error::Io(_)) => Err(error),
        result => Ok(result.ok()),
    }
}
