//! Walking from one value to the next, and working out that value's place.

mod rows;

use memchr::memchr3;

use super::columns::Columns;
use super::nesting::{Nesting, ROOT};
use super::nodes::{Place, Reading, Within};
use super::table::Table;
use super::{number, token};
use crate::hash::{combine, of_bytes};

/// A place's counts stop at these limits, so all later values share a column. They limit the values since the
/// last word, the values in an array, and the numbers in one string.
const MAX_ORDINAL: u16 = 96;
const MAX_ARRAY_ORDINAL: u16 = 4;
const MAX_PART: u8 = 12;

/// The name that all the keys of a map share, since they are data.
const MAP_KEY: u32 = 1;

/// A separator ends at the first chance after this many bytes.
const MAX_SEPARATOR_BYTES: usize = 1 << 10;

/// A separator that has been walked through.
#[derive(Clone, Copy)]
pub(super) struct Separator {
    pub(super) end: usize,
    pub(super) place: Place,
    pub(super) reading: Reading,
    /// Whether the separator has words outside any table, and so may be prose rather than a pattern.
    pub(super) has_words: bool,
    /// Whether the parser may expect the separator again without a walk. That is false at the end of a broken
    /// row.
    pub(super) is_regular: bool,
}

pub(super) struct Walker<'text> {
    text: &'text [u8],
    pub(super) nesting: Nesting,
    tables: Vec<Table>,
    /// The number of lines since the last one that fitted the latest table.
    interrupting_lines: usize,
    /// No table is sought before this position, which keeps the time linear.
    next_search: usize,
}

impl<'text> Walker<'text> {
    pub(super) fn new(text: &'text [u8]) -> Self {
        Self { text, nesting: Nesting::new(), tables: Vec::new(), interrupting_lines: 0, next_search: 0 }
    }

    pub(super) fn has_table(&self) -> bool {
        self.tables.iter().any(|table| matches!(table, Table::Delimited { .. }))
    }

    /// Walks through the separator at `start`. It follows a value at `place`, which was read as `after`. If
    /// `after` is `Reading::Nothing`, there was no value.
    pub(super) fn walk(
        &mut self,
        start: usize,
        place: Place,
        after: Reading,
        columns: &Columns,
    ) -> Separator {
        let mut walk =
            Separator { end: start, place, reading: Reading::Nothing, has_words: false, is_regular: true };
        let is_line_start = after == Reading::Nothing && (start == 0 || self.text[start - 1] == b'\n');
        let mut reading = if is_line_start { self.line_start(&mut walk, columns) } else { None };
        if place.within.is_some() {
            walk.place.part = MAX_PART.min(place.part + 1);
        } else if after != Reading::Nothing {
            self.count_value(&mut walk.place);
        }
        while reading.is_none() && walk.end < self.text.len().min(start + MAX_SEPARATOR_BYTES) {
            reading = match walk.place {
                Place { within: Some(within), .. } => self.step_within(&mut walk, within),
                Place { table: 1.., .. } => self.step_in_row(&mut walk, columns),
                _ => self.step(&mut walk, columns),
            };
        }
        Separator { reading: reading.unwrap_or(Reading::Nothing), ..walk }
    }

    fn count_value(&self, place: &mut Place) {
        let most = if self.nesting.get(place.scope).is_array { MAX_ARRAY_ORDINAL } else { MAX_ORDINAL };
        if place.table == 0 {
            place.ordinal = most.min(place.ordinal + 1);
        }
    }

    /// Each step moves past a little constant text, or returns how to read the value that is next.
    fn step(&mut self, walk: &mut Separator, columns: &Columns) -> Option<Reading> {
        let (text, at, place) = (self.text, walk.end, &mut walk.place);
        let before = if at == 0 { b'\n' } else { text[at - 1] };
        match text[at] {
            b'"' if before != b'\\' => return self.quotes(walk, columns),
            b'\'' if b"(,= [:".contains(&before) => return self.quotes(walk, columns),
            b'\n' => return self.line_break(walk, columns),
            b'>' if is_element_text(text, at + 1) => {
                walk.end += 1;
                return self.value(walk, Reading::Field(b'<'), columns);
            }
            bracket @ (b'{' | b'[') if bracket == b'{' || place.scope != ROOT || opens_array(text, at) => {
                place.scope = self.nesting.open(place.scope, place.name, bracket == b'[');
                (place.name, place.ordinal) = (0, 0);
            }
            b'}' | b']' if place.scope != ROOT => {
                let scope = self.nesting.get(place.scope);
                (place.scope, place.name, place.ordinal) = (scope.parent, scope.name, 0);
            }
            b')' | b']' if starts_next_tuple(text, at) => place.ordinal = 0,
            byte if token::is_token_byte(byte) => return self.token(walk, before, columns),
            _ => {}
        }
        walk.end += 1;
        None
    }

    fn token(&mut self, walk: &mut Separator, before: u8, columns: &Columns) -> Option<Reading> {
        let token = token::token(self.text, walk.end);
        let word = &self.text[walk.end..token.end];
        if word.is_empty() {
            walk.end += self.text[walk.end..].iter().take_while(|&&byte| byte == b'.').count();
        } else if before == b'<' || (word == b"/" && self.text.get(token.end) == Some(&b'>')) {
            // The name of an element is never data.
            (walk.place.name, walk.place.ordinal, walk.end) = (name_of(0, word), 0, token.end);
        } else if before == b'=' {
            return self.value(walk, Reading::Token, columns);
        } else if token.is_variable {
            return self.value(walk, Reading::Variable, columns);
        } else {
            if word != b"-" {
                // The columns of an SQL statement are named after its table too.
                let earlier = if word == b"VALUES" { walk.place.name } else { 0 };
                (walk.place.name, walk.place.ordinal) = (name_of(earlier, word), 0);
                walk.has_words = true;
            }
            walk.end = token.end;
        }
        None
    }

    /// Handles a quote, which opens a key or a string, or is stray.
    fn quotes(&mut self, walk: &mut Separator, columns: &Columns) -> Option<Reading> {
        let Some(end) = token::quoted(self.text, walk.end) else {
            walk.end += 1;
            return None;
        };
        let key = &self.text[walk.end + 1..end];
        if self.text[end..].iter().take(2).find(|&&byte| byte != b' ') != Some(&b':') {
            return self.value(walk, Reading::Variable, columns);
        }
        let is_number = key[..key.len() - 1].iter().all(u8::is_ascii_digit);
        if is_number || self.nesting.is_map(walk.place.scope) {
            (walk.place.name, walk.place.ordinal) = (MAP_KEY, 0);
            return self.value(walk, Reading::Variable, columns);
        }
        (walk.place.name, walk.place.ordinal, walk.end) = (name_of(0, key), 0, end);
        None
    }

    /// Handles the start of a value. Returns `reading` if the value is to be read whole, or `None` if the
    /// walk is to go on inside it and split it.
    fn value(&self, walk: &mut Separator, reading: Reading, columns: &Columns) -> Option<Reading> {
        let (text, at) = (self.text, walk.end);
        let (within, end) = match (text.get(at), reading) {
            (Some(b'"'), Reading::Field(delimiter)) => {
                (Within::Quotes(b'"'), token::field(text, at, delimiter))
            }
            (_, Reading::Field(delimiter)) => (Within::Field(delimiter), token::field(text, at, delimiter)),
            (Some(&quote @ (b'"' | b'\'')), _) => {
                (Within::Quotes(quote), token::quoted(text, at).unwrap_or(at))
            }
            _ => (Within::Token, token::token(text, at).end),
        };
        let column = columns.get(walk.place.column_name());
        let is_quoted = matches!(within, Within::Quotes(_));
        let is_number = number::read(text, at + usize::from(is_quoted), false)
            .is_some_and(|number| number.end + usize::from(is_quoted) >= end);
        let splits = match (is_number, is_quoted) {
            (true, false) => false,
            (true, true) if column.is_none_or(|column| column.unquotes_numbers()) => true,
            _ => {
                column.is_some_and(|column| column.splits_strings())
                    && text[at..end].iter().any(u8::is_ascii_digit)
            }
        };
        if splits {
            (walk.place.within, walk.end) = (Some(within), at + usize::from(is_quoted));
        }
        (!splits).then_some(reading)
    }

    fn step_within(&self, walk: &mut Separator, within: Within) -> Option<Reading> {
        let (text, at) = (self.text, walk.end);
        let (is_end, len) = match (within, text[at]) {
            (_, b'0'..=b'9') => return Some(Reading::Digits),
            (_, b'-')
                if text.get(at + 1).is_some_and(u8::is_ascii_digit)
                    && !text[..at].last().is_some_and(u8::is_ascii_alphanumeric) =>
            {
                return Some(Reading::Digits);
            }
            (_, b'\n' | b'\r') => (true, 0),
            (Within::Quotes(_), b'\\') => (false, 2.min(text.len() - at)),
            (Within::Quotes(quote), byte) => (byte == quote, 1),
            (Within::Field(delimiter), byte) => (byte == delimiter, usize::from(byte != delimiter)),
            (Within::Token, byte) => (!token::is_token_byte(byte), usize::from(token::is_token_byte(byte))),
        };
        walk.end += len;
        if is_end {
            walk.place = walk.place.whole();
            self.count_value(&mut walk.place);
        }
        None
    }

    /// Handles a line break. A line that is indented or continues a list keeps the place of the line before.
    fn line_break(&mut self, walk: &mut Separator, columns: &Columns) -> Option<Reading> {
        walk.end += 1;
        match self.text.get(walk.end) {
            Some(b' ' | b'\t' | b'"' | b'}' | b']') if walk.place.scope != ROOT => None,
            Some(b'(') => {
                walk.place.ordinal = 0;
                None
            }
            next => self.line_start(walk, columns).or_else(|| {
                // The separator ends at the line break, so that a line's first node does not depend on the
                // line before it.
                let starts_with_word =
                    next.is_some_and(|&byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
                (starts_with_word && walk.place == Place::default()).then_some(Reading::Nothing)
            }),
        }
    }
}

fn name_of(earlier: u32, word: &[u8]) -> u32 {
    (combine(earlier.into(), of_bytes(word)) >> u32::BITS) as u32
}

/// Whether the `[` at `at`, outside any object, opens JSON rather than a log's time or tag.
fn opens_array(text: &[u8], at: usize) -> bool {
    matches!(text.get(at + 1), Some(b'{' | b'[' | b'\n' | b'\r'))
}

/// Whether the bracket at `at` is followed by a comma and another of its kind, as between rows of SQL.
fn starts_next_tuple(text: &[u8], at: usize) -> bool {
    matches!(text[at + 1..], [b',', b'(' | b'[', ..] | [b',', b' ', b'(' | b'[', ..])
}

/// Whether text runs from `at` to an element's closing tag.
fn is_element_text(text: &[u8], at: usize) -> bool {
    memchr3(b'<', b'>', b'\n', &text[at..])
        .is_some_and(|len| len > 0 && text[at] != b' ' && text[at + len..].starts_with(b"</"))
}
