//! Putting the packed strings back among the lines.

use qc_ac::Instructions;
use qc_ac::field::{FieldError, check};
use qc_ac::memory::{recycle, reserved};

use super::lines::{Lines, Span};
use super::pattern::{MAX_PARTS, Part, Pattern};
use super::{MAX_PATTERNS, MAX_SHARED_BYTES};
use crate::Error;
use crate::codec::Head;
use crate::series::{Reader, Role};

const LINES_FIELD: &str = "number of lines in the text stream";

struct Unpacker<'bytes> {
    reader: Reader<'bytes>,
    bytes: Vec<u8>,
    /// The greatest length that `bytes` may reach.
    limit: usize,
    unused_lines: &'bytes [Span],
    spans: Vec<Span>,
}

/// The strings of one pattern.
struct Packed {
    pattern: Pattern,
    /// The fields of all the strings, one string after another.
    fields: Vec<u16>,
    used: usize,
}

/// The bytes that a column with packed strings takes in the packed section and in the text stream.
pub(crate) struct Share {
    pub(crate) column: usize,
    pub(crate) packed_bytes: usize,
    pub(crate) text_bytes: usize,
}

/// Reads the separators and then the strings, and reserves `spare` bytes after them. Also returns the share
/// of each column that has packed strings.
pub(crate) fn read(
    head: &Head<'_>,
    spare: usize,
    instructions: Instructions,
) -> Result<(Lines, Vec<Share>), Error> {
    let (Head { params, schema, packed, text, .. }, count) =
        (head, head.schema.nodes.len() + head.schema.strings());
    let mut lines = Lines::read(text, count, params.unpacked_bytes.saturating_add(spare))?;
    if packed.is_empty() {
        check(LINES_FIELD, lines.spans.len() as u64, count..=count)?;
        return Ok((lines, Vec::new()));
    }
    let mut unpacker = Unpacker {
        reader: Reader::new(packed, instructions)?,
        limit: text.len() + params.unpacked_bytes,
        bytes: std::mem::take(&mut lines.bytes),
        unused_lines: &lines.spans,
        spans: reserved(count)?,
    };
    let (mut counts, mut plain) =
        (schema.string_counts.iter().map(|&count| count as usize), schema.nodes.len());
    let mut shares = Vec::new();
    while let Some(gap) =
        unpacker.reader.number(Role::Form, "column of packed strings", counts.len())?.checked_sub(1)
    {
        unpacker.take_lines(std::mem::take(&mut plain) + counts.by_ref().take(gap).sum::<usize>())?;
        let (column, unread, unused) =
            (schema.string_counts.len() - counts.len(), unpacker.reader.unread(), unpacker.unused_lines);
        unpacker.column(counts.next().unwrap_or(0))?;
        let text_bytes = unused[..unused.len() - unpacker.unused_lines.len()]
            .iter()
            .map(|line| line.len as usize + 1)
            .sum();
        shares.push(Share {
            column,
            packed_bytes: unread.len() - unpacker.reader.unread().len(),
            text_bytes,
        });
    }
    unpacker.take_lines(plain + counts.sum::<usize>())?;
    check("number of unused lines", unpacker.unused_lines.len() as u64, 0..=0)?;
    Ok((Lines { bytes: unpacker.bytes, spans: unpacker.spans }, shares))
}

impl Unpacker<'_> {
    fn take_lines(&mut self, count: usize) -> Result<(), FieldError> {
        self.spans.extend_from_slice(
            self.unused_lines.split_off(..count).ok_or(FieldError::Unreadable(LINES_FIELD))?,
        );
        Ok(())
    }

    fn column(&mut self, count: usize) -> Result<(), Error> {
        let patterns = self.reader.number(Role::Form, "number of patterns", MAX_PATTERNS)?;
        let kinds = self.reader.series(Role::Symbol, count)?.decode::<u32>()?;
        let count_of =
            |wanted: usize| kinds.iter().filter(|&&kind| patterns.min(kind as usize) == wanted).count();
        let mut packed =
            (0..patterns).map(|kind| self.packed(count_of(kind))).collect::<Result<Vec<_>, _>>()?;
        let shares = self.reader.series(Role::Gap, count_of(patterns))?.decode::<u32>()?;
        let (mut shares, mut before) = (shares.iter(), Span::default());
        for &kind in &kinds {
            let start = self.bytes.len();
            if let Some(Packed { pattern, fields, used }) = packed.get_mut(kind as usize) {
                pattern.spell(&fields[*used..], &mut self.bytes);
                *used += pattern.fields();
                self.spans.push(Span::new(start..self.bytes.len()));
            } else {
                before = self.joined(before, shares.next().map_or(0, |&shared| shared as usize))?;
                self.spans.push(before);
            }
            check("length of the strings", self.bytes.len() as u64, 0..=self.limit)?;
        }
        recycle(kinds);
        Ok(())
    }

    /// The next string that is a line. It is the first `shared` bytes of the string `before`, followed by the
    /// line.
    #[inline(always)]
    fn joined(&mut self, before: Span, shared: usize) -> Result<Span, FieldError> {
        let line = *self.unused_lines.split_off_first().ok_or(FieldError::Unreadable(LINES_FIELD))?;
        if check("length that a string shares", shared as u64, 0..=MAX_SHARED_BYTES.min(before.len as usize))?
            == 0
        {
            return Ok(line);
        }
        let start = self.bytes.len();
        self.bytes.extend_from_within(before.start as usize..before.start as usize + shared);
        self.bytes.extend_from_within(line.range());
        Ok(Span::new(start..self.bytes.len()))
    }

    fn packed(&mut self, count: usize) -> Result<Packed, Error> {
        let reader = &mut self.reader;
        let parts = 0..reader.number(Role::Count, "length of a pattern", MAX_PARTS)?;
        let parts = parts.map(|_| {
            reader.number(Role::Symbol, "part of a pattern", Part::LAST_NUMBER).map(Part::from_number)
        });
        let pattern = Pattern(parts.collect::<Result<_, _>>()?);
        // The shortest address has two bytes for its eight fields.
        let (width, room) = (pattern.fields(), (self.limit - self.bytes.len()).saturating_mul(4));
        let mut fields = vec![0; check("number of fields", count as u64 * width as u64, 0..=room)?];
        for field in 0..width {
            let is_stepped = reader.number(Role::Form, "form of a field", 1)? == 1;
            let (values, mut latest) = (reader.series(Role::Residual, count)?.decode::<u32>()?, 0_u16);
            for (fields, &value) in fields.chunks_exact_mut(width).zip(&values) {
                latest = (value as u16).wrapping_add(if is_stepped { latest } else { 0 });
                fields[field] = latest;
            }
            recycle(values);
        }
        Ok(Packed { pattern, fields, used: 0 })
    }
}
