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
    /// The position in the input of each record that is intact. There is at least one.
    pub(crate) records: BTreeMap<u64, u64>,
    extent: Range<u64>,
}

impl Remains {
    /// From the start of the first record that was found to the end of the last.
    pub fn extent(&self) -> Range<u64> {
        self.extent.clone()
    }

    /// Whether a record of the same description is a later one of this frame. The archive may also have been joined to itself.
    fn goes_on_with(&self, number: u64, position: u64) -> bool {
        let is_later = self.records.last_key_value().is_some_and(|(&last, _)| last < number);
        is_later || position - self.extent.end < self.description.len / 2
    }

    /// Where the frame begins in the input, as its first record has it.
    pub(crate) fn start(&self) -> i64 {
        self.records
            .first_key_value()
            .map_or(0, |(&number, &position)| position as i64 - self.description.offset(number) as i64)
    }

    /// Where its stretch begins, unless bytes were dropped from that or inserted.
    pub fn origin(&self) -> i64 {
        self.start() - self.description.len as i64
    }

    /// Where the frame ends, unless the same befell its last records.
    pub fn end(&self) -> u64 {
        self.trailer_start() + sections::HEADER_BYTES
    }

    /// Where its trailer begins, as its last record has it.
    pub(crate) fn trailer_start(&self) -> u64 {
        let Self { description, records, .. } = self;
        let rest = |number: u64| description.offset(description.record_count()) - description.offset(number);
        records.last_key_value().map_or(0, |(&number, &position)| position + rest(number))
    }
}

/// Every frame that has a record from the present position of `input` on, in order.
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
            .filter(|&&frame| frames[frame].goes_on_with(number, extent.start))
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

/// `input` is at `position`. Records do not overlap.
fn for_each_record(
    mut position: u64,
    mut input: impl Read,
    mut found: impl FnMut(Record<'_>, Range<u64>),
) -> io::Result<()> {
    let (mut bytes, finder) = (Vec::new(), memmem::Finder::new(&MARKER));
    loop {
        let has_ended = input.by_ref().take(STEP_BYTES as u64).read_to_end(&mut bytes)? < STEP_BYTES;
        // A record that begins later may be incomplete.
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
