//! Searching damaged input for records of parity.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Read, Seek};
use std::ops::Range;

use memchr::memmem;
use qc_format::sections;

use crate::description::{Description, MARKER, MAX_RECORD_BYTES, Record};

const STEP_BYTES: usize = 1 << 20;

/// A record's marker follows the length of its body.
const LENGTH_BYTES: usize = size_of::<u32>();

/// What is left of a frame of parity.
#[derive(Debug)]
pub struct Remains {
    pub(crate) description: Description,
    /// The position in the input of each intact record, by record number. There is at least one.
    pub(crate) records: BTreeMap<u64, u64>,
    extent: Range<u64>,
}

impl Remains {
    /// From the start of the first record that was found to the end of the last.
    pub fn extent(&self) -> Range<u64> {
        self.extent.clone()
    }

    /// Whether the record of this `number` at `position` belongs to this frame, given that it has the same
    /// description. It may instead belong to a second copy of the archive in the same input.
    fn owns_record(&self, number: u64, position: u64) -> bool {
        let is_later = self.records.last_key_value().is_some_and(|(&last, _)| last < number);
        is_later || position - self.extent.end < self.description.len / 2
    }

    /// Where the frame begins in the input, judging by its first intact record.
    pub(crate) fn start(&self) -> i64 {
        self.records
            .first_key_value()
            .map_or(0, |(&number, &position)| position as i64 - self.description.offset(number) as i64)
    }

    /// Where the frame's stretch begins in the input, if no bytes were dropped from the stretch or inserted
    /// into it.
    pub fn origin(&self) -> i64 {
        self.start() - self.description.len as i64
    }

    /// Where the frame ends in the input, if no bytes were dropped or inserted after its last intact record.
    pub fn end(&self) -> u64 {
        self.trailer_start() + sections::HEADER_BYTES
    }

    /// Where the frame's trailer begins in the input, judging by its last intact record.
    pub(crate) fn trailer_start(&self) -> u64 {
        let Self { description, records, .. } = self;
        let rest = |number: u64| description.offset(description.record_count()) - description.offset(number);
        records.last_key_value().map_or(0, |(&number, &position)| position + rest(number))
    }
}

/// Searches `input` from its present position. Returns every frame of parity that still has an intact record,
/// in order.
///
/// # Errors
/// Only if the input fails.
pub fn scan(mut input: impl Read + Seek) -> io::Result<Vec<Remains>> {
    let (mut frames, mut latest) = (Vec::<Remains>::new(), HashMap::<Description, usize>::new());
    for_each_record(
        input.stream_position()?,
        input,
        |Record { description, number, .. }, extent| match latest
            .get(&description)
            .filter(|&&frame| frames[frame].owns_record(number, extent.start))
        {
            Some(&frame) => {
                frames[frame].records.entry(number).or_insert(extent.start);
                frames[frame].extent.end = extent.end;
            }
            None => {
                latest.insert(description, frames.len());
                frames.push(Remains { description, records: [(number, extent.start)].into(), extent });
            }
        },
    )?;
    Ok(frames)
}

/// Calls `found` with each intact record and its range. `input` starts at `position`. The search resumes
/// after each record, so records do not overlap.
fn for_each_record(
    mut position: u64,
    mut input: impl Read,
    mut found: impl FnMut(Record<'_>, Range<u64>),
) -> io::Result<()> {
    let (mut bytes, finder) = (Vec::new(), memmem::Finder::new(&MARKER));
    loop {
        let has_ended = input.by_ref().take(STEP_BYTES as u64).read_to_end(&mut bytes)? < STEP_BYTES;
        // A record that begins after `limit` may be cut off, so it is left for the next step.
        let (mut start, limit) = (0, if has_ended { bytes.len() } else { bytes.len() - MAX_RECORD_BYTES });
        while let Some(distance) = bytes.get(start + LENGTH_BYTES..).and_then(|rest| finder.find(rest))
            && start + distance < limit
        {
            start += distance;
            let body = sections::read(&bytes[start..], MAX_RECORD_BYTES as u64).unwrap_or_default();
            let record = Record::read(&body).ok();
            let len = if record.is_some() { body.len() + sections::OVERHEAD_BYTES as usize } else { 1 };
            record
                .into_iter()
                .for_each(|record| found(record, position + start as u64..position + (start + len) as u64));
            start += len;
        }
        if has_ended {
            return Ok(());
        }
        position += bytes.drain(..start.max(limit)).len() as u64;
    }
}
