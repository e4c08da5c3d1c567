//! Cutting a text into cells.

use std::ops::Range;

use hashbrown::HashMap;
use qc_ac::memory::reserved;

use super::columns::{Columns, FREE_TEXT};
use super::content::{self, Content};
use super::fold;
use super::interner::{Shapes, Span, Strings};
use super::nesting::ROOT;
use super::nodes::{Latest, NO_NODE, Node, Place, Reading};
use super::number::Number;
use super::restyle::restyle;
use super::separator::{Separator, Walker};
use crate::limits::MAX_NODES;
use crate::records::Records;
use crate::value::{STRING, Value};
use crate::{Error, hash};

/// The nodes that exist from the beginning. `START` has no text and no value, `FREE_LINE` holds a line that
/// fits no pattern, and `END` is the node of the last cell.
const START: u16 = 0;
const FREE_LINE: u16 = 1;
const END: u16 = 2;

/// Within brackets, a separator shorter than this gets a node the first time that it is seen.
const SHORT_SEPARATOR_BYTES: usize = 128;

/// log₂ of the entries in the table of separators that have been seen once.
const SIGHTING_BITS: u32 = 14;

struct Parser<'text> {
    text: &'text [u8],
    walker: Walker<'text>,
    columns: Columns,
    strings: Strings,
    shapes: Shapes,
    nodes: Vec<Node>,
    node_numbers: HashMap<(&'text [u8], Place, Reading), u16>,
    /// Hashes of the separators with words that have been seen once.
    sightings: Vec<u32>,
    cell_nodes: Vec<u16>,
    cell_values: Vec<Value>,
    /// The latest cell's node, and where the cell ends.
    node: u16,
    at: usize,
}

pub(crate) fn parse(text: &[u8]) -> Result<Records, Error> {
    // `Records` refers to the text only by position. So a text whose lines end in CR can be parsed in a copy
    // with CR and LF swapped.
    let swapped = |&byte: &u8| if matches!(byte, b'\r' | b'\n') { byte ^ b'\r' ^ b'\n' } else { byte };
    if has_only_returns(text) {
        parse_lines(&text.iter().map(swapped).collect::<Vec<u8>>())
    } else {
        parse_lines(text)
    }
}

/// Whether lines end in a carriage return alone.
fn has_only_returns(text: &[u8]) -> bool {
    const JUDGED_BYTES: usize = 32 << 10;
    let judged = &text[text.len().saturating_sub(JUDGED_BYTES) / 2..][..text.len().min(JUDGED_BYTES)];
    memchr::memchr_iter(b'\r', judged).count() > 4 * memchr::memchr_iter(b'\n', judged).count()
}

fn parse_lines(text: &[u8]) -> Result<Records, Error> {
    let mut parser = Parser::new(text)?;
    while parser.at < text.len() {
        let [likely, other] = parser.nodes[usize::from(parser.node)].expected;
        if !parser.try_node(likely) && !parser.try_node(other) {
            parser.walk();
        }
    }
    parser.nodes[usize::from(END)].separator = text.len() as u32..text.len() as u32;
    parser.nodes[usize::from(END)].first_end = text.len() as u32;
    parser.push(END, Value::NONE, text.len(), false);
    let Parser { mut nodes, strings, mut shapes, cell_nodes, cell_values, walker, .. } = parser;
    fold::keep_first_cells(&mut nodes);
    let mut records = fold::fold(&nodes, &strings.spans, cell_nodes, cell_values);
    restyle(&mut records, &mut shapes);
    Ok(Records { shapes: shapes.list, has_table: walker.has_table(), ..records })
}

impl<'text> Parser<'text> {
    fn new(text: &'text [u8]) -> Result<Self, Error> {
        // Pages that are never touched cost nothing, and growing would copy.
        let (mut cell_nodes, mut cell_values) = (reserved(text.len() / 2)?, reserved(text.len() / 2)?);
        cell_nodes.push(START);
        cell_values.push(Value::NONE);
        let node = |reading: Reading| Node::new(0..0, Place::default(), reading, FREE_TEXT, FREE_TEXT);
        Ok(Self {
            text,
            walker: Walker::new(text),
            columns: Columns::new(),
            strings: Strings::default(),
            shapes: Shapes::default(),
            nodes: vec![
                node(Reading::Nothing),
                Node { varies: true, ..node(Reading::FreeText) },
                node(Reading::Nothing),
            ],
            node_numbers: HashMap::new(),
            sightings: vec![0; 1 << SIGHTING_BITS],
            cell_nodes,
            cell_values,
            node: START,
            at: 0,
        })
    }

    /// Adds a cell of the node with this `number`, if its separator is next and a value of its kind follows.
    #[inline(always)]
    fn try_node(&mut self, number: u16) -> bool {
        let Some(node) = self.nodes.get(usize::from(number)) else { return false };
        let Latest { text: ref latest, len, value } = node.latest;
        if len > 0 && is_repeat(self.text, latest, self.at) {
            self.columns.list[usize::from(node.column)].count_repeat(value);
            self.push(number, value, self.at + len as usize, true);
            return true;
        }
        let (start, column) = (self.at + node.separator.len(), node.column);
        if !is_repeat(self.text, &node.separator, self.at) {
            return false;
        }
        let Some((content, end)) = content::read(self.text, node.reading, start) else { return false };
        if end == self.at || !self.suits(node, &content) {
            return false;
        }
        let value = self.value(column, content, start..end);
        self.nodes[usize::from(number)].latest = Latest::new(self.text, self.at..end, value);
        self.push(number, value, end, true);
        true
    }

    /// Whether a walk would have agreed with `node` on splitting `content` or reading it whole.
    #[inline(always)]
    fn suits(&self, node: &Node, content: &Content) -> bool {
        let owner = &self.columns.list[usize::from(node.owner)];
        match content {
            Content::String(span) => {
                let string = &self.text[span.clone()];
                let may_be_number = matches!(string, [b'"' | b'\'', b'0'..=b'9' | b'-', ..]);
                !(owner.splits_strings() || (may_be_number && owner.unquotes_numbers()))
                    || !string.iter().any(u8::is_ascii_digit)
            }
            _ => node.reading != Reading::Digits || owner.allows_splitting(),
        }
    }

    /// Turns `content` into a value of `column`. `whole` is its text with any padding, which is stored as a
    /// string if the content is a number and there is no room for its shape.
    #[inline(always)]
    fn value(&mut self, column: u16, content: Content, whole: Range<usize>) -> Value {
        let column = &mut self.columns.list[usize::from(column)];
        let span = match content {
            Content::Nothing => return Value::NONE,
            Content::String(span) => span,
            Content::Number(Number { shape, integer, width, .. }) => {
                // In a column with leading zeros, a number that needs none has the same shape.
                if shape == column.shape.0 || shape.with_width(width) == column.shape.0 {
                    return Value::new(column.shape.1.into(), integer);
                } else if let Some(number) = self.shapes.intern(shape) {
                    column.shape = (shape, number);
                    return Value::new(number.into(), integer);
                }
                whole
            }
        };
        let string = &self.text[span.clone()];
        let mut is_new = false;
        if column.string.1 == Value::NONE || column.string.0.text(self.text) != string {
            let number;
            (number, is_new) = self.strings.intern(self.text, span.clone());
            column.string = (span.start as u32..span.end as u32, Value::new(STRING, number.into()));
        }
        column.count_string(string, is_new);
        column.string.1
    }

    #[inline(always)]
    fn push(&mut self, number: u16, value: Value, end: usize, is_expected_again: bool) {
        let before = &mut self.nodes[usize::from(self.node)];
        if before.expected[0] != number {
            before.branches |= before.successor != NO_NODE && before.successor != number;
            before.successor = number;
            if is_expected_again {
                before.expected = [number, before.expected[0]];
            }
        }
        let node = &mut self.nodes[usize::from(number)];
        node.varies |= value != node.first_value;
        self.cell_nodes.push(number);
        self.cell_values.push(value);
        (self.node, self.at) = (number, end);
    }

    /// Adds a cell by walking through its separator, when neither expected node fits.
    #[inline(never)]
    fn walk(&mut self) {
        let Node { place, reading, .. } = self.nodes[usize::from(self.node)];
        let separator = self.walker.walk(self.at, place, reading, &self.columns);
        if self.push_walked(separator).is_none() {
            let line = content::read(self.text, Reading::FreeText, self.at).expect("free text is any text");
            self.note_separators(separator, line.1);
            let value = self.value(FREE_TEXT, line.0, self.at..line.1);
            self.push(FREE_LINE, value, line.1, false);
        }
    }

    /// Adds a cell with this `separator`. Fails if the text is better kept as free text, because its words
    /// have not been seen before or there are too many nodes.
    fn push_walked(&mut self, separator: Separator) -> Option<()> {
        let Separator { end: start, place, reading, is_regular, .. } = separator;
        let (content, end) = content::read(self.text, reading, start)
            .filter(|&(_, end)| end > self.at || reading != Reading::Nothing)?;
        let key = (&self.text[self.at..start], place, reading);
        let known = self.node_numbers.get(&key).copied();
        if known.is_none() && (self.nodes.len() == MAX_NODES || !self.is_pattern(self.at, separator)) {
            return None;
        }
        let number = known.unwrap_or_else(|| self.add_node(key));
        let value = self.value(self.nodes[usize::from(number)].column, content, start..end);
        if known.is_none() {
            let node = &mut self.nodes[usize::from(number)];
            (node.first_end, node.first_value) = (end as u32, value);
        }
        self.push(number, value, end, is_regular && reading != Reading::FreeText);
        Some(())
    }

    fn add_node(&mut self, key @ (separator, place, reading): (&'text [u8], Place, Reading)) -> u16 {
        let mut column_at = |place: Place| match reading {
            Reading::FreeText => FREE_TEXT,
            Reading::Nothing => self.columns.number(!place.column_name()),
            _ => self.columns.number(place.column_name()),
        };
        let (column, owner) = (column_at(place), column_at(place.whole()));
        // A separator that ends a split string counts against that string's column too.
        let before = &self.nodes[usize::from(self.node)];
        for (place, owner) in [(place, owner), (before.place, before.owner)] {
            if place.within.is_some() {
                self.columns.list[usize::from(owner)].count_split_node();
            }
        }
        self.walker.nesting.count_key(place.scope);
        let span = self.at as u32..(self.at + separator.len()) as u32;
        self.nodes.push(Node::new(span, place, reading, column, owner));
        *self.node_numbers.entry(key).or_insert(self.nodes.len() as u16 - 1)
    }

    /// Whether `separator` should get a node. A separator with words gets one only when it is seen for the
    /// second time, which keeps prose out of the nodes.
    fn is_pattern(&mut self, start: usize, separator: Separator) -> bool {
        if !separator.has_words
            || (separator.place.scope != ROOT && separator.end - start < SHORT_SEPARATOR_BYTES)
        {
            return true;
        }
        let hash = hash::of_bytes(&self.text[start..separator.end]);
        let sighting = &mut self.sightings[(hash >> (u64::BITS - SIGHTING_BITS)) as usize];
        std::mem::replace(sighting, (hash >> u16::BITS) as u32) == (hash >> u16::BITS) as u32
    }

    /// Marks the separators in the rest of a free line as seen, so that the next line of the same form gets
    /// nodes all the way to its end.
    fn note_separators(&mut self, mut separator: Separator, line_end: usize) {
        while separator.end < line_end
            && let Some((_, start)) = content::read(self.text, separator.reading, separator.end)
                .filter(|&(_, end)| end > separator.end && end < line_end)
        {
            separator = self.walker.walk(start, separator.place, separator.reading, &self.columns);
            self.is_pattern(start, separator);
        }
    }
}

/// Whether the text at `earlier` comes again at `at`.
#[inline(always)]
fn is_repeat(text: &[u8], earlier: &Range<u32>, at: usize) -> bool {
    let word = |at: usize| text.get(at..)?.first_chunk().copied().map(u128::from_le_bytes);
    match (word(earlier.start as usize), word(at)) {
        // Most separators are short, and a call to compare them would take longer than this.
        (Some(left), Some(right)) if earlier.len() <= size_of::<u128>() => {
            (left ^ right).trailing_zeros() as usize >= u8::BITS as usize * earlier.len()
        }
        _ => text[at..].starts_with(earlier.text(text)),
    }
}
