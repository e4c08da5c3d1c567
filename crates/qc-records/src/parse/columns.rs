//! The columns found so far, and whether each one's strings are better split into text and numbers.

use std::ops::Range;

use hashbrown::HashMap;

use crate::hash;
use crate::shape::Shape;
use crate::value::{STRING, Value};

/// Once there are `MAX_NAMED` columns, all further names share `SHARED` more.
const MAX_NAMED: usize = 1 << 14;
const SHARED: u64 = 64;

/// A column is judged each time that it has had `JUDGED_STRINGS` new strings. Its strings are split from then
/// on if at least `MIN_PATTERNED` of the new ones had the pattern of a recent string, and at least one in
/// `NOVEL_FRACTION` of its strings was new.
const JUDGED_STRINGS: u8 = 16;
const MIN_PATTERNED: u8 = 12;
const NOVEL_FRACTION: u32 = 6;

/// Splitting stops once it has made this many nodes, since the text between the numbers is then not constant.
const MAX_SPLIT_NODES: u16 = 96;

/// Longer strings are text.
const MAX_PATTERN_BYTES: usize = 160;

/// The column of the lines that fit no pattern.
pub(super) const FREE_TEXT: u16 = 0;

#[derive(Clone, Default)]
pub(super) struct Column {
    /// The last number's shape, and that shape's number.
    pub(super) shape: (Shape, u16),
    /// The last string, and its value.
    pub(super) string: (Range<u32>, Value),
    strings: u32,
    novel: u8,
    patterned: u8,
    patterns: [u32; 4],
    is_patterned: bool,
    has_many_strings: bool,
    split_nodes: u16,
}

impl Column {
    /// Whether a string with digits should be split.
    #[inline(always)]
    pub(super) fn splits_strings(&self) -> bool {
        self.is_patterned && self.allows_splitting()
    }

    /// Whether a quoted number should be read as a number, with the quotes left in the separators.
    #[inline(always)]
    pub(super) fn unquotes_numbers(&self) -> bool {
        !self.has_many_strings && self.allows_splitting()
    }

    #[inline(always)]
    pub(super) fn allows_splitting(&self) -> bool {
        self.split_nodes < MAX_SPLIT_NODES
    }

    pub(super) fn count_split_node(&mut self) {
        self.split_nodes = self.split_nodes.saturating_add(1);
    }

    #[inline(always)]
    pub(super) fn count_repeat(&mut self, value: Value) {
        self.strings += u32::from(value.shape() == STRING);
    }

    #[inline]
    pub(super) fn count_string(&mut self, string: &[u8], is_new: bool) {
        self.strings += 1;
        if !is_new {
            return;
        }
        self.novel += 1;
        // Once too many strings have had no known pattern, the judgement is settled, so the remaining
        // patterns are not computed.
        if self.novel - self.patterned <= JUDGED_STRINGS - MIN_PATTERNED + 1
            && let Some(pattern) = pattern(string)
        {
            if self.patterns.contains(&pattern) {
                self.patterned += 1;
            } else {
                self.patterns = [pattern, self.patterns[0], self.patterns[1], self.patterns[2]];
            }
        }
        if self.novel == JUDGED_STRINGS {
            self.is_patterned |=
                self.patterned >= MIN_PATTERNED && self.strings <= NOVEL_FRACTION * u32::from(self.novel);
            (self.strings, self.novel, self.patterned, self.has_many_strings) = (0, 0, 0, true);
        }
    }
}

/// A hash of the text between the runs of digits in `string`. Returns `None` if the string is long, has no
/// digit, or has an identifier in hex.
fn pattern(string: &[u8]) -> Option<u32> {
    const MIN_HEX_DIGITS: usize = 12;
    let is_hex = |run: &[u8]| {
        run.len() >= MIN_HEX_DIGITS && run.iter().filter(|byte| byte.is_ascii_alphabetic()).count() > 1
    };
    if string.len() > MAX_PATTERN_BYTES
        || !string.iter().any(u8::is_ascii_digit)
        || string.split(|byte| !byte.is_ascii_hexdigit()).any(is_hex)
    {
        return None;
    }
    let pieces = string.split(u8::is_ascii_digit).filter(|piece| !piece.is_empty());
    Some((pieces.fold(1, |sum, piece| hash::combine(sum, hash::of_bytes(piece))) >> u32::BITS) as u32)
}

pub(super) struct Columns {
    pub(super) list: Vec<Column>,
    numbers: HashMap<u64, u16>,
}

impl Columns {
    pub(super) fn new() -> Self {
        Self { list: vec![Column::default()], numbers: HashMap::new() }
    }

    pub(super) fn get(&self, name: u64) -> Option<&Column> {
        self.numbers.get(&name).map(|&number| &self.list[usize::from(number)])
    }

    /// The number of the column with this `name`. A new name gets a new column.
    pub(super) fn number(&mut self, name: u64) -> u16 {
        let has_room = self.list.len() < MAX_NAMED || self.numbers.contains_key(&name);
        *self.numbers.entry(if has_room { name } else { name % SHARED }).or_insert_with(|| {
            self.list.push(Column::default());
            self.list.len() as u16 - 1
        })
    }
}
