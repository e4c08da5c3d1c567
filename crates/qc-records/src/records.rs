//! Text as records: a series of cells, each of which is a node's constant text and then a value.

use std::ops::Range;

use crate::shape::Shape;
use crate::value::{NODE, Value};

/// The width of a field, in bytes or in UTF-8 characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Width {
    pub(crate) count: u16,
    pub(crate) in_characters: bool,
}

/// Whether a byte of UTF-8 is not the first of its character.
pub(crate) fn is_continuation(byte: u8) -> bool {
    matches!(byte, 0x80..0xC0)
}

impl Width {
    /// The length in bytes of a field of this width at the start of `text`, or `None` if `text` is too short.
    pub(crate) fn bytes(self, text: &[u8]) -> Option<usize> {
        let count = usize::from(self.count);
        if !self.in_characters || text.get(..=count).is_some_and(<[u8]>::is_ascii) {
            return (count <= text.len()).then_some(count);
        }
        (0..=text.len()).filter(|&at| !text.get(at).copied().is_some_and(is_continuation)).nth(count)
    }

    /// The number of spaces that pad `value` to this width, or `None` if the value is wider.
    pub(crate) fn spaces(self, value: &[u8]) -> Option<usize> {
        let uncounted =
            if self.in_characters { value.iter().filter(|&&byte| is_continuation(byte)).count() } else { 0 };
        usize::from(self.count).checked_sub(value.len() - uncounted)
    }
}

/// Spaces that fill a value out to a width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Padding {
    #[default]
    None,
    Before(Width),
    After(Width),
}

/// What follows a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    /// Always this node.
    Node(u16),
    /// The next node varies, and is coded as a value of this column.
    Choice(u16),
}

/// A place in the pattern of the records. Its constant text is its *separator*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// The column of the value after the separator, if there is a value.
    pub(crate) column: Option<u16>,
    pub(crate) padding: Padding,
    pub(crate) next: Next,
}

/// What the parser makes of a text. Nodes, columns and strings are numbered in the order of their first use.
#[derive(Default)]
pub(crate) struct Records {
    pub(crate) nodes: Vec<Node>,
    /// Where in the text each node's separator first occurs.
    pub(crate) separators: Vec<Range<u32>>,
    pub(crate) columns: Vec<ColumnCounts>,
    /// The shapes of numbers.
    pub(crate) shapes: Vec<Shape>,
    /// Where each string first occurs, and in which column.
    pub(crate) strings: Vec<(Range<u32>, u16)>,
    /// Each cell's node and value. The first cell has node 0.
    pub(crate) cell_nodes: Vec<u16>,
    pub(crate) cell_values: Vec<Value>,
    /// Whether the text has a table with delimiters.
    pub(crate) has_table: bool,
}

/// The values of all cells, sorted by column.
pub(crate) struct ByColumn {
    pub(crate) values: Vec<Value>,
    /// Where each column starts in `values`, followed by the end of the last column.
    pub(crate) bounds: Vec<usize>,
}

impl ByColumn {
    #[inline(always)]
    pub(crate) fn get(&self, column: usize) -> &[Value] {
        &self.values[self.bounds[column]..self.bounds[column + 1]]
    }
}

impl Drop for ByColumn {
    fn drop(&mut self) {
        qc_ac::memory::recycle(std::mem::take(&mut self.values));
    }
}

/// Statistics of one column, which the parser collects for training.
#[derive(Clone, Copy, Default)]
pub(crate) struct ColumnCounts {
    pub(crate) cells: u32,
    /// The number of cells whose value differs from the column's previous value.
    pub(crate) changes: u32,
    /// The greatest common divisor of its numbers, or 0 if they are all 0.
    pub(crate) divisor: u64,
    pub(crate) last: Value,
    /// The shapes that the column uses. Shape number *n* sets bit *n* mod 64.
    pub(crate) shapes: u64,
}

impl ColumnCounts {
    pub(crate) fn is_choice(&self) -> bool {
        self.last.shape() == NODE
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, value: Value) {
        self.cells += 1;
        self.changes += u32::from(value != self.last);
        if self.divisor != 1 && value != self.last && value.is_number() {
            let mut rest = value.integer().unsigned_abs();
            while self.divisor > 0 {
                (rest, self.divisor) = (self.divisor, rest % self.divisor);
            }
            self.divisor = rest;
        }
        (self.last, self.shapes) = (value, self.shapes | 1_u64.rotate_left(value.shape() as u32));
    }
}
