//! Finding the summary of each block in an archive's indexes.
//!
//! A summary depends only on its block's contents, and is looked up by that block's key. So it stays usable
//! when archives are joined or rearranged, and a summary that belongs to another block is never used.

use std::collections::HashMap;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use qc_format::sections;
use qc_search::Summary;

use crate::Error;
use crate::archive::locate::Located;
use crate::archive::sections::BlockKey;
use crate::archive::span::Span;

#[derive(Default)]
pub(in crate::archive) struct Summaries {
    /// Where the section of each block is in the input.
    sections: HashMap<BlockKey, Option<Range<u64>>>,
    pub(in crate::archive) has_bad_part: bool,
}

impl Summaries {
    /// Finds the section of each block by reading the key at its start. It first reads any checksums that the
    /// `located` blocks lack, since their keys need them.
    pub(in crate::archive) fn find(
        mut input: impl Read + Seek,
        located: &mut Located,
    ) -> Result<Self, Error> {
        let mut summaries = Self::default();
        let mut indexes =
            located.sections.iter().filter(|frame| frame.header.kind == sections::SEARCH_INDEX).peekable();
        if indexes.peek().is_some() {
            for span in &mut located.spans {
                unless_damaged(span.learn_checksum(&mut input))?;
                summaries.sections.extend(span.key().map(|key| (key, None)));
            }
        }
        for frame in indexes {
            let outcome = unless_damaged(summaries.add_frame(&mut input, frame.sections()))?;
            summaries.has_bad_part |= outcome.is_none();
        }
        Ok(summaries)
    }

    fn add_frame(&mut self, mut input: impl Read + Seek, mut unread: Range<u64>) -> Result<(), Error> {
        while !unread.is_empty() {
            input.seek(SeekFrom::Start(unread.start))?;
            let len =
                sections::read_len(&mut input, unread.end - unread.start).map_err(Error::from_format)?;
            let (mut key, end) =
                (BlockKey(Default::default()), unread.start + sections::OVERHEAD_BYTES + len);
            input.read_exact(&mut key.0).map_err(|error| Error::from_format(error.into()))?;
            match self.sections.get_mut(&key) {
                Some(section) => *section = Some(unread.start..end),
                None => self.has_bad_part = true,
            }
            unread.start = end;
        }
        Ok(())
    }

    /// The summary of the block of `span`, or `None` if it is missing or damaged.
    pub(in crate::archive) fn read(
        &mut self,
        mut input: impl Read + Seek,
        span: &Span,
    ) -> Result<Option<Summary>, Error> {
        let Some((key, section)) = span.key().and_then(|key| Some((key, self.sections.get(&key)?.clone()?)))
        else {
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

/// Turns damage into `None`, so that only a failure of the input remains an error.
fn unless_damaged<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error @ Error::Io(_)) => Err(error),
        result => Ok(result.ok()),
    }
}
