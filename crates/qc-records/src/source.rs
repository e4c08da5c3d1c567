//! The buffer that the renderer copies a whole text from. It holds the separators and the strings, followed
//! by the spelled numbers.

use qc_ac::Instructions;

use crate::Error;
use crate::codec::Head;
use crate::spell::{MAX_SPELLING_BYTES, Speller};
use crate::strings::{self, Lines, Share, Span};
use crate::value::{FIRST_NUMBER_SHAPE, STRING, Value};

/// Short text is copied in pieces of this fixed size, which needs no call to `memcpy`. The buffer has two
/// pieces to spare after any span.
pub(crate) const PIECE_BYTES: usize = 32;

/// The buffer grows by room for this many numbers at a time, so that few pages are touched.
const BATCH: usize = 256;
const BATCH_BYTES: usize = BATCH * MAX_SPELLING_BYTES + 2 * PIECE_BYTES;

/// The most entries in the cache of spellings, which is indexed by the low bits of a value.
const MAX_REMEMBERED: usize = 1 << 12;

pub(crate) struct Source {
    pub(crate) lines: Lines,
    pub(crate) shares: Vec<Share>,
    separators: usize,
    spellers: Vec<Speller>,
    remembered: Vec<(Value, Span)>,
    /// Where the spelled numbers are in the buffer. They may not grow beyond `limit`.
    digits: std::ops::Range<usize>,
    limit: usize,
}

impl Source {
    /// Reads the separators and the strings, and reserves `digit_bytes` for spelled numbers.
    pub(crate) fn new(
        head: &Head<'_>,
        digit_bytes: usize,
        instructions: Instructions,
    ) -> Result<Self, Error> {
        let (mut lines, shares) = strings::read(head, digit_bytes + BATCH_BYTES, instructions)?;
        let start = lines.bytes.len();
        lines.bytes.resize(start + 2 * PIECE_BYTES, 0);
        Ok(Self {
            lines,
            shares,
            separators: head.schema.nodes.len(),
            spellers: head.schema.shapes.iter().map(|&shape| Speller::new(shape)).collect(),
            remembered: vec![
                Default::default();
                head.params.setup.cells.next_power_of_two().min(MAX_REMEMBERED)
            ],
            digits: start..start,
            limit: start + digit_bytes,
        })
    }

    pub(crate) fn separators(&self) -> &[Span] {
        &self.lines.spans[..self.separators]
    }

    /// Drops the numbers that have been spelled so far, unless there is room for this many more `values`.
    pub(crate) fn make_room(&mut self, values: usize) {
        if self.digits.end + values * MAX_SPELLING_BYTES > self.limit {
            self.digits.end = self.digits.start;
            self.remembered.fill(Default::default());
        }
    }

    /// Replaces each of `values` with the span of its text, in the same memory. A string or a shape that does
    /// not exist, which only damage can name, gives an empty span. Fails if the spelled numbers exceed the
    /// limit.
    pub(crate) fn spell<'list>(&mut self, values: &'list mut [Value]) -> Option<&'list [Span]> {
        let (mask, mut end) = (self.remembered.len() - 1, self.digits.end);
        for values in values.chunks_mut(BATCH) {
            let (bytes, strings) = (&mut self.lines.bytes, &self.lines.spans[self.separators..]);
            bytes.resize(bytes.len().max(end + BATCH_BYTES), 0);
            for value in values {
                let remembered = &mut self.remembered[value.0 as usize & mask];
                *value = bytemuck::cast(if value.shape() == STRING {
                    strings.get(value.0 as u32 as usize).copied().unwrap_or_default()
                } else if remembered.0 == *value {
                    remembered.1
                } else {
                    let speller = self.spellers.get_mut(value.shape().wrapping_sub(FIRST_NUMBER_SHAPE));
                    let room = bytes[end..].first_chunk_mut().expect("a batch has its room");
                    let len = speller.map_or(0, |speller| speller.spell(value.integer(), room));
                    (*remembered, end) = ((*value, Span::new(end..end + len)), end + len);
                    remembered.1
                });
            }
            self.digits.end = (end <= self.limit).then_some(end)?;
        }
        Some(bytemuck::cast_slice(values))
    }
}
