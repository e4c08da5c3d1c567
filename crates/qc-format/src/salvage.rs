//! Reassembling frames from the records that survive in a damaged archive.
//!
//! The hard case is a stored block that contains another archive, whose records look just as valid as the
//! outer ones. Those inner records are skipped wherever the extent of the stored block can still be
//! determined.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};

use crate::block::MAX_STORED_HEADER_BYTES;
use crate::magic::FRAME_HEADER_BYTES;
use crate::scan::{Kind, Record, scan};
use crate::{Place, STORED, short};

/// What is left of an archive.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Salvage {
    /// The frames, in order.
    pub frames: Vec<SalvagedFrame>,
    /// Whether any record was missing, repeated or out of place. Payloads have not been checked.
    pub is_damaged: bool,
}

/// What is left of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SalvagedFrame {
    /// A frame of the native format.
    Native {
        /// The blocks whose headers survive, by rising offset and without overlaps.
        blocks: Vec<Place>,
        /// The length of its contents, if its end record survives.
        original_len: Option<u64>,
    },
    /// A QM56 archive.
    Qm56 {
        /// The position of its header in the input.
        position: u64,
        /// The length of its contents, according to its header.
        original_len: u64,
    },
}

/// Searches all of `input`, from its present position, for blocks.
///
/// # Errors
/// Only if the input fails.
pub fn salvage(mut input: impl Read + Seek) -> io::Result<Salvage> {
    let start = input.stream_position()?;
    let (records, end) = (scan(&mut input)?, input.seek(SeekFrom::End(0))?);
    let mut walk = Walk::new(&records, start);
    let mut next = 0;
    while next < records.len() {
        next = walk.take(next);
    }
    if !records.is_empty() {
        walk.note_gap(end);
    }
    walk.close(None);
    Ok(walk.salvage)
}

struct Walk<'records> {
    records: &'records [Record],
    /// The index of a record for each [`lead`].
    by_lead: BTreeMap<i128, usize>,
    salvage: Salvage,
    /// The blocks of the open frame, by offset.
    frame: Option<BTreeMap<u64, Place>>,
    /// Where the next block should be in the input, and in the frame's contents.
    position: u64,
    offset: u64,
    /// Whether the next record starts exactly where the previous one says that it should.
    is_unbroken: bool,
}

/// How far a record's position in the input is ahead of its offset in the contents. A stored block increases
/// the lead only by the length of its header, which is how the record after it can be recognised.
fn lead(position: u64, offset: u64) -> i128 {
    i128::from(position) - i128::from(offset)
}

impl<'records> Walk<'records> {
    fn new(records: &'records [Record], start: u64) -> Self {
        let leads = records.iter().enumerate();
        Self {
            records,
            by_lead: leads
                .filter_map(|(at, record)| Some((lead(record.start, record.kind.offset()?), at)))
                .collect(),
            salvage: Salvage::default(),
            frame: None,
            position: start + FRAME_HEADER_BYTES,
            offset: 0,
            is_unbroken: records.first().is_some_and(|record| record.start == start),
        }
    }

    /// Processes the record at index `at`, and returns the index of the next record to process.
    fn take(&mut self, at: usize) -> usize {
        let record = &self.records[at];
        if !self.is_unbroken {
            self.salvage.is_damaged = true;
            if let Some(beyond) = self.beyond_stored_block(at) {
                self.is_unbroken = true;
                return beyond;
            }
        }
        let after = self.records.partition_point(|later| later.start < record.end);
        if after > at + 1 && is_cut_short(record, &self.records[at + 1..after]) {
            self.is_unbroken = false;
            return at + 1;
        }
        if record.kind.offset().is_none() {
            self.note_gap(record.start);
        }
        (self.position, self.offset) = (record.end + FRAME_HEADER_BYTES, 0);
        match record.kind {
            Kind::FrameStart => {
                self.close(None);
                (self.frame, self.position) = (Some(BTreeMap::new()), record.end);
            }
            Kind::Sections => self.close(None),
            Kind::Block(_, place) => {
                self.add(place);
                (self.position, self.offset) = (record.end, end_offset(&place));
            }
            Kind::End { original_len } => {
                self.open();
                self.close(Some(original_len));
            }
            Kind::Short(ref header) => {
                self.close(None);
                let blocks = Some(Place::of(header, record.start)).filter(|place| place.original_len > 0);
                let original_len = Some(header.original_len as u64);
                self.salvage
                    .frames
                    .push(SalvagedFrame::Native { blocks: blocks.into_iter().collect(), original_len });
            }
            Kind::Qm56 { original_len } => {
                self.close(None);
                self.salvage.frames.push(SalvagedFrame::Qm56 { position: record.start, original_len });
            }
        }
        self.is_unbroken = record.is_followed;
        self.salvage.is_damaged |= !record.is_followed || !record.is_marked;
        after
    }

    /// Reports a lost frame if the gap before the frame that starts at `next` is long enough to have held a
    /// short frame.
    fn note_gap(&mut self, next: u64) {
        let gap = next.saturating_sub(self.position.saturating_sub(FRAME_HEADER_BYTES));
        if self.frame.is_none() && !self.is_unbroken && gap >= short::MIN_FRAME_BYTES {
            self.salvage.frames.push(SalvagedFrame::Native { blocks: Vec::new(), original_len: None });
        }
    }

    /// If a stored block that has lost its header lies at the expected position, the index of the first
    /// record after that block.
    fn beyond_stored_block(&self, at: usize) -> Option<usize> {
        let ours = lead(self.position, self.offset);
        let candidates = self.by_lead.range(ours + 1..=ours + i128::from(MAX_STORED_HEADER_BYTES));
        let is_lost = self.records[at].start != self.position;
        let is_later =
            |&later: &usize| is_lost && later > at && self.records[later].kind.offset() > Some(self.offset);
        candidates.map(|(_, &later)| later).filter(is_later).filter(|&later| !self.is_led_to(later)).min()
    }

    /// Whether the record at index `at` directly continues the block before it. If so, its matching lead is a
    /// coincidence.
    fn is_led_to(&self, at: usize) -> bool {
        let [Record { end, kind: Kind::Block(_, place), .. }, record] = &self.records[at - 1..=at] else {
            return false;
        };
        *end == record.start && record.kind.offset() == Some(end_offset(place))
    }

    fn open(&mut self) -> &mut BTreeMap<u64, Place> {
        self.salvage.is_damaged |= self.frame.is_none();
        self.frame.get_or_insert_default()
    }

    fn add(&mut self, place: Place) {
        let is_unbroken = self.is_unbroken;
        let blocks = self.open();
        let frame_end = blocks.values().next_back().map_or(0, end_offset);
        let overlapped = blocks
            .range(..end_offset(&place))
            .next_back()
            .filter(|(_, other)| end_offset(other) > place.offset);
        let is_repeat =
            overlapped.is_some_and(|(_, other)| Place { position: place.position, ..*other } == place);
        // After a break, an offset that goes backwards means that the boundary between two frames was
        // destroyed.
        let starts_frame =
            if is_unbroken { overlapped.is_some() && !is_repeat } else { place.offset < frame_end };
        if starts_frame {
            self.close(None);
        }
        self.salvage.is_damaged |= place.offset != frame_end;
        self.open().entry(place.offset).or_insert(place);
    }

    fn close(&mut self, original_len: Option<u64>) {
        if let Some(blocks) = self.frame.take() {
            let end = blocks.values().next_back().map_or(0, end_offset);
            self.salvage.is_damaged |= original_len != Some(end);
            self.salvage
                .frames
                .push(SalvagedFrame::Native { blocks: blocks.into_values().collect(), original_len });
        }
    }
}

fn end_offset(place: &Place) -> u64 {
    place.offset + place.original_len
}

/// Whether `outer` has lost bytes, so that the `inner` records, which start within its claimed extent, really
/// come after it. Otherwise they are part of its payload.
fn is_cut_short(outer: &Record, inner: &[Record]) -> bool {
    match &outer.kind {
        Kind::Block(..) | Kind::Sections if outer.is_followed => false,
        Kind::Block(header, place) if header.method == STORED => {
            inner[0].kind.offset() == Some(end_offset(place))
        }
        Kind::Short(header) if header.method == STORED => {
            !outer.is_followed && inner.iter().any(|inner| inner.end > outer.end)
        }
        Kind::Block(..) | Kind::Short(_) | Kind::Qm56 { .. } | Kind::Sections => true,
        Kind::FrameStart | Kind::End { .. } => false,
    }
}
