//! What an index holds of a block. It depends on that block's text alone.

use std::ops::RangeInclusive;

use qc_ac::field::{FieldError, check, take_number};
use qc_ac::varint;

use crate::edges::{self, Edges};
use crate::filter::Filter;
use crate::lines;
use crate::time::{self, Scale, Stamp};

const HAS_EDGES: usize = 1;
const STARTS_UNTIMED: usize = 2;

/// What an index holds of one block. Every field but `edges` describes the block's interior: the lines
/// between its first newline and its last.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(crate) lines: u64,
    pub(crate) edges: Option<Edges>,
    /// The earliest and the latest time on each scale.
    pub(crate) times: [Option<RangeInclusive<i64>>; Scale::EVERY.len()],
    /// The time of the last line that has one.
    pub(crate) last_time: Option<Stamp>,
    /// Whether the first line has no time, and so goes with a line before the interior.
    pub(crate) starts_untimed: bool,
    pub(crate) filter: Filter,
}

impl Summary {
    /// The most memory that [`new`](Self::new) takes for a block of `len` bytes.
    pub fn working_bytes(len: usize) -> usize {
        Filter::working_bytes(len)
    }

    /// The most bytes that the summaries of this many `blocks` take, if the blocks have `len` bytes in all.
    pub fn max_len(len: u64, blocks: u64) -> u64 {
        const MAX_FIELDS_BYTES: u64 = 96;
        let edges = len.min(blocks.saturating_mul(2 * edges::MAX_BYTES as u64));
        Filter::max_len(len, blocks)
            .saturating_add(edges)
            .saturating_add(blocks.saturating_mul(MAX_FIELDS_BYTES))
    }

    /// Summarises `block`, which takes `coded_len` bytes in its archive. The size of the filter is limited in
    /// proportion to `coded_len`.
    pub fn new(block: &[u8], coded_len: usize) -> Self {
        let interior = lines::interior(block);
        let mut summary = Self {
            lines: 0,
            edges: Edges::of(block),
            times: Default::default(),
            last_time: None,
            starts_untimed: false,
            filter: Filter::new(&block[interior.clone()], coded_len),
        };
        lines::each(block, interior).for_each(|line| summary.add_line(time::of_line(&block[line])));
        summary
    }

    fn add_line(&mut self, time: Option<Stamp>) {
        self.starts_untimed |= self.lines == 0 && time.is_none();
        self.lines += 1;
        if let Some(Stamp { scale, nanos }) = time {
            let (first, last) =
                self.times[scale as usize].take().map_or((nanos, nanos), RangeInclusive::into_inner);
            (self.times[scale as usize], self.last_time) = (Some(first.min(nanos)..=last.max(nanos)), time);
        }
    }

    /// Appends the stored form of the summary to `bytes`.
    pub fn write(&self, bytes: &mut Vec<u8>) {
        let flags =
            HAS_EDGES * usize::from(self.edges.is_some()) + STARTS_UNTIMED * usize::from(self.starts_untimed);
        bytes.push(flags as u8);
        varint::write(bytes, self.lines);
        self.edges.iter().for_each(|edges| edges.write(bytes));
        for times in &self.times {
            bytes.push(times.is_some().into());
            bytes.extend(
                times
                    .iter()
                    .flat_map(|times| [times.start(), times.end()])
                    .flat_map(|time| time.to_le_bytes()),
            );
        }
        bytes.push(self.last_time.map_or(0, |time| 1 + time.scale as u8));
        bytes.extend(self.last_time.iter().flat_map(|time| time.nanos.to_le_bytes()));
        self.filter.write(bytes);
    }

    /// Reads the summary of a block of `len` bytes.
    ///
    /// # Errors
    /// If `bytes` are not a valid summary. They need not be trusted.
    pub fn read(mut bytes: &[u8], len: usize) -> Result<Self, FieldError> {
        let bytes = &mut bytes;
        let flags = take_number(bytes, "flags of a summary", HAS_EDGES | STARTS_UNTIMED)?;
        let lines = take_number(bytes, "number of lines", len)? as u64;
        let edges = (flags & HAS_EDGES != 0).then(|| Edges::read(bytes)).transpose()?;
        let mut times: [_; Scale::EVERY.len()] = Default::default();
        for times in &mut times {
            if take_number(bytes, "flag of a range of times", 1)? == 1 {
                *times = Some(read_time(bytes)?..=read_time(bytes)?);
            }
        }
        let last_time = match take_number(bytes, "scale of the last time", Scale::EVERY.len())? {
            0 => None,
            scale => Some(Stamp { scale: Scale::EVERY[scale - 1], nanos: read_time(bytes)? }),
        };
        let filter = Filter::read(bytes)?;
        check("number of bytes after a summary", bytes.len() as u64, 0..=0)?;
        Ok(Self { lines, edges, times, last_time, starts_untimed: flags & STARTS_UNTIMED != 0, filter })
    }
}

fn read_time(bytes: &mut &[u8]) -> Result<i64, FieldError> {
    let (time, rest) = bytes.split_first_chunk().ok_or(FieldError::Unreadable("time in a summary"))?;
    *bytes = rest;
    Ok(i64::from_le_bytes(*time))
}
