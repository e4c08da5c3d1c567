//! The text stream: the separators, and then each column's new strings, a line each.

use std::ops::Range;

use memchr::memchr2;
use qc_ac::field::check;
use qc_ac::memory::reserved;

use crate::Error;
use crate::records::Records;
use crate::value::{STRING, Value};

const END: u8 = b'\n';

/// It is followed by [`ESCAPED_END`] for a line break, or by any other byte for that byte.
const ESCAPE: u8 = 0x01;
const ESCAPED_END: u8 = b'n';

/// The stream, and the number of strings that each column has in it. The cells' strings are renumbered to match.
pub(crate) fn write(text: &[u8], records: &mut Records) -> (Vec<u8>, Vec<u32>) {
    let mut counts = vec![0; records.columns.len()];
    records.strings.iter().for_each(|&(_, column)| counts[usize::from(column)] += 1);
    let mut next: Vec<u32> = starts(&counts);
    let mut by_column = vec![0..0; records.strings.len()];
    let mut numbers = Vec::with_capacity(records.strings.len());
    for (span, column) in &records.strings {
        numbers.push(next[usize::from(*column)]);
        by_column[next[usize::from(*column)] as usize] = span.clone();
        next[usize::from(*column)] += 1;
    }
    for value in records.cell_values.iter_mut().filter(|value| value.shape() == STRING) {
        *value = Value::new(STRING, numbers[value.integer() as usize].into());
    }
    let spans = records.separators.iter().chain(&by_column);
    let mut stream = Vec::with_capacity(spans.clone().map(|span| span.len() + 1).sum());
    for span in spans {
        let mut rest = &text[span.start as usize..span.end as usize];
        while let Some(at) = memchr2(END, ESCAPE, rest) {
            stream.extend(&rest[..at]);
            stream.extend([ESCAPE, if rest[at] == END { ESCAPED_END } else { ESCAPE }]);
            rest = &rest[at + 1..];
        }
        stream.extend(rest);
        stream.push(END);
    }
    (stream, counts)
}

/// Where each run of `counts` starts, if they lie end to end.
pub(crate) fn starts(counts: &[u32]) -> Vec<u32> {
    counts.iter().scan(0, |start, &count| Some(std::mem::replace(start, *start + count))).collect()
}

/// The lines of a text stream, without their escapes.
pub(crate) struct Lines {
    /// The lines end to end.
    pub(crate) bytes: Vec<u8>,
    /// Where each starts, and the last ends.
    bounds: Vec<u32>,
}

impl Lines {
    /// Reads exactly `count` lines, and reserves `spare` bytes after them.
    pub(crate) fn read(stream: &[u8], count: usize, spare: usize) -> Result<Self, Error> {
        check("length of the text stream", stream.len() as u64, count..=u32::MAX as usize - spare)?;
        let (mut bytes, mut bounds) = (reserved(stream.len() + spare)?, reserved(count + 1)?);
        bounds.push(0);
        let mut done = 0;
        for at in memchr::memchr2_iter(END, ESCAPE, stream) {
            if at < done {
                continue;
            }
            bytes.extend(&stream[done..at]);
            done = at + 1;
            if stream[at] == ESCAPE {
                bytes.extend(stream.get(done).map(|&byte| if byte == ESCAPED_END { END } else { byte }));
                done += 1;
            } else {
                check("number of lines in the text stream", bounds.len() as u64, 0..=count)?;
                bounds.push(bytes.len() as u32);
            }
        }
        check("number of lines in the text stream", bounds.len() as u64 - 1, count..=count)?;
        Ok(Self { bytes, bounds })
    }

    #[inline(always)]
    pub(crate) fn span(&self, line: usize) -> Option<Range<u32>> {
        self.bounds.get(line..)?.first_chunk().map(|&[start, end]| start..end)
    }
}
