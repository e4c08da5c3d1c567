//! Finding where the entries of an archive are, without decoding any.

use std::io::{BufReader, Read, Seek, SeekFrom};

use qc_format::sections;

use super::entry::{Entry, Header};
use super::frames::{Archive, Item};
use super::span::{Source, Span};
use crate::Error;

#[derive(Default)]
pub(super) struct Located {
    /// In order. Together they cover the contents without gaps, up to the fault if there is one.
    pub(super) spans: Vec<Span>,
    /// The frames of sections, with their positions in the input.
    pub(super) sections: Vec<sections::Frame>,
    pub(super) fault: Option<Fault>,
}

/// Why no more entries could be found.
pub(super) struct Fault {
    /// Where the last whole entry ends in the input.
    pub(super) position: u64,
    pub(super) error: Error,
}

impl Located {
    /// Locates the entries from the end records if all of those are usable. Otherwise it walks the headers
    /// from the front, which also gives the most precise error.
    ///
    /// It fails only if the input fails, or if not even one entry is whole. Any other error is kept as the
    /// `fault`.
    pub(super) fn read(mut input: impl Read + Seek) -> Result<Self, Error> {
        let (start, mut located) = (input.stream_position()?, Self::default());
        if let Ok(layout) = qc_format::read_end_records(&mut input) {
            located.sections = layout.sections;
            layout
                .blocks
                .into_iter()
                .try_for_each(|place| located.add(Source::Block(place), place.original_len))?;
            return Ok(located);
        }
        input.seek(SeekFrom::Start(start))?;
        let (mut archive, mut position) = (Archive::new(BufReader::new(input)), start);
        loop {
            match archive.skip_item() {
                Ok(Some(Item::Entry(entry))) => located.add_entry(&entry, start)?,
                Ok(Some(Item::Sections(frame))) => {
                    located.sections.push(sections::Frame { position: start + frame.position, ..frame });
                }
                Ok(None) => return Ok(located),
                Err(error @ Error::Io(_)) => return Err(error),
                Err(error) => return located.end_with(Fault { position, error }, archive, start),
            }
            position = start + archive.input.position;
        }
    }

    /// Ends the walk at `fault`. A damaged header of a frame of sections does not count as a fault if only
    /// such frames remain, since they can be found from their trailers instead.
    fn end_with(
        mut self,
        fault: Fault,
        archive: Archive<impl Read + Seek>,
        start: u64,
    ) -> Result<Self, Error> {
        if let Some(end) = archive.end_of_last_frame() {
            let mut input = archive.input.inner;
            input.seek(SeekFrom::Start(start + end))?;
            if let Some(rest) = qc_format::read_end_records(input).ok().filter(|rest| rest.blocks.is_empty())
            {
                self.sections.extend(rest.sections);
                return Ok(self);
            }
        }
        if self.spans.is_empty() { Err(fault.error) } else { Ok(Self { fault: Some(fault), ..self }) }
    }

    pub(super) fn original_len(&self) -> u64 {
        self.spans.last().map_or(0, |span| span.contents.end)
    }

    /// Fails if entries may be missing after the last.
    pub(super) fn check_whole(&self) -> Result<(), Error> {
        self.fault.as_ref().map_or(Ok(()), |fault| Err(fault.error.duplicate()))
    }

    /// The archive begins at `start` in the input.
    fn add_entry(&mut self, entry: &Entry, start: u64) -> Result<(), Error> {
        match (&entry.header, self.spans.last_mut()) {
            (Header::Piece(piece), Some(Span { contents, source: Source::Block(place) }))
                if piece.is_later_piece() =>
            {
                contents.end = contents.end.saturating_add(entry.original_len());
                place.add_piece(piece).map_err(Error::from_format)
            }
            _ => self.add(Source::of(entry, start), entry.original_len()),
        }
    }

    fn add(&mut self, source: Source, len: u64) -> Result<(), Error> {
        let start = self.original_len();
        let end = start.checked_add(len).ok_or_else(|| Error::damaged("its length is beyond 64 bits"))?;
        self.spans.push(Span { contents: start..end, source });
        Ok(())
    }
}
