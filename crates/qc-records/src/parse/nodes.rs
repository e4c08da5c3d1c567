//! The parser's nodes. Each has a separator, the place that the separator leads to, and the way to read the
//! value there.

use std::ops::Range;

use crate::hash::combine;
use crate::records::Padding;
use crate::value::Value;

/// Where in the pattern of the records a value stands. It names the value's column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Place {
    /// A hash of the last key or words.
    pub(super) name: u32,
    /// The number of values since that key or those words. In a table it is the number of the field.
    pub(super) ordinal: u16,
    pub(super) scope: u16,
    /// The number of the table, from 1, or 0 outside any.
    pub(super) table: u16,
    /// Set while a string is being split into text and numbers. `part` then counts the string's numbers
    /// before this one.
    pub(super) within: Option<Within>,
    pub(super) part: u8,
}

/// What ends a string that is being split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Within {
    Quotes(u8),
    Field(u8),
    Token,
}

impl Place {
    pub(super) fn column_name(self) -> u64 {
        let position = [self.ordinal, self.scope, self.table, self.part.into()];
        combine(
            combine(1, self.name.into()),
            position.into_iter().fold(0, |all, each| all << u16::BITS | u64::from(each)),
        )
    }

    /// The place of the whole string, if this is a part of one.
    pub(super) fn whole(self) -> Self {
        Self { within: None, part: 0, ..self }
    }
}

/// How the value after a separator is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Reading {
    /// There is no value.
    Nothing,
    /// A number, a quoted string, or a token that looks like data.
    Variable,
    /// Like `Variable`, but any token is accepted.
    Token,
    /// Everything up to this delimiter or the end of the line.
    Field(u8),
    /// A field of fixed width.
    Padded(Padding),
    /// A number within a string.
    Digits,
    /// The rest of a line that fits no pattern.
    FreeText,
}

pub(super) const NO_NODE: u16 = u16::MAX;

/// A node's latest cell. If the same text comes again, its value is reused without being read.
#[derive(Clone, Default)]
pub(super) struct Latest {
    /// The text of the cell, with enough bytes after it to show that the value ends there. `len` is the
    /// length of the cell alone.
    pub(super) text: Range<u32>,
    pub(super) len: u32,
    pub(super) value: Value,
}

impl Latest {
    #[inline(always)]
    pub(super) fn new(text: &[u8], cell: Range<usize>, value: Value) -> Self {
        let may_go_on = !matches!(text.get(cell.end), Some(b',' | b'\t' | b'\n' | b'"' | b';'));
        let end = text.len().min(cell.end + 1 + usize::from(may_go_on));
        Self { text: cell.start as u32..end as u32, len: cell.len() as u32, value }
    }
}

#[derive(Clone)]
pub(super) struct Node {
    /// The node's separator, the end of its value, and that value, all at its first use.
    pub(super) separator: Range<u32>,
    pub(super) first_end: u32,
    pub(super) first_value: Value,
    pub(super) latest: Latest,
    pub(super) place: Place,
    pub(super) reading: Reading,
    pub(super) column: u16,
    /// The column of the whole string, if the value is a part of one.
    pub(super) owner: u16,
    /// The nodes that last followed it, which are tried first.
    pub(super) expected: [u16; 2],
    /// The latest node that followed this one. `branches` says whether more than one node has done so.
    pub(super) successor: u16,
    pub(super) branches: bool,
    /// Whether the node has had more than one value.
    pub(super) varies: bool,
}

impl Node {
    pub(super) fn new(
        separator: Range<u32>,
        place: Place,
        reading: Reading,
        column: u16,
        owner: u16,
    ) -> Self {
        Self {
            first_end: separator.end,
            first_value: Value::NONE,
            latest: Latest::default(),
            separator,
            place,
            reading,
            column,
            owner,
            expected: [NO_NODE; 2],
            successor: NO_NODE,
            branches: false,
            varies: false,
        }
    }
}
