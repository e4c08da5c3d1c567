//! The fields of one row, without their quotes.

use std::ops::Range;

use super::splitter::{QUOTE, Sink, Splitter};

/// Collects the fields of one row.
struct Collector<'row> {
    row: &'row [u8],
    fields: Vec<Vec<u8>>,
}

impl Sink for Collector<'_> {
    fn append(&mut self, field: usize, bytes: Range<usize>) {
        self.fields.resize(self.fields.len().max(field + 1), Vec::new());
        self.fields[field].extend_from_slice(&self.row[bytes]);
    }

    fn end_row(&mut self, _: usize, _: u8, _: usize) {}
}

/// The fields of `row`, without their quotes.
pub fn split_names(row: &[u8], delimiter: u8) -> Vec<Vec<u8>> {
    let (mut collector, mut splitter) = (Collector { row, fields: Vec::new() }, Splitter::new(delimiter));
    splitter.split(row, &mut collector);
    collector.fields.resize(splitter.field + 1, Vec::new());
    collector.fields.iter().map(|field| unquoted(field)).collect()
}

pub(crate) fn unquoted(field: &[u8]) -> Vec<u8> {
    let Some(mut rest) = field.strip_prefix(&[QUOTE]) else { return field.to_vec() };
    let mut name = Vec::new();
    while let Some(quote) = memchr::memchr(QUOTE, rest) {
        let is_doubled = rest.get(quote + 1) == Some(&QUOTE);
        name.extend_from_slice(&rest[..quote + usize::from(is_doubled)]);
        rest = &rest[quote + 1 + usize::from(is_doubled)..];
        if !is_doubled {
            break;
        }
    }
    [&name, rest].concat()
}
