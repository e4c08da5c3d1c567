//! What the models that work in chunks remember of a column: its dictionary, its outcomes and its literals.

use hashbrown::HashMap;

use super::predictor::MAX_GUESSES;
use crate::limits::MAX_DICTIONARY_ENTRIES;
use crate::schema::Schema;
use crate::strings;
use crate::value::{STRING, Value};

/// How a cell was coded.
pub(super) mod outcome {
    /// An outcome below `ENTRY` is the number of the guess that was right.
    pub(crate) const ENTRY: u32 = super::MAX_GUESSES as u32;
    pub(crate) const LITERAL: u32 = ENTRY + 1;
    pub(crate) const BITS: u32 = 3;
}

/// A literal string that is not the column's next new string is coded under this shape. No real value has it.
pub(super) const BORROWED: usize = 0;

#[derive(Default)]
pub(super) struct Column {
    /// The column's dictionary: its literals, in the order in which they came.
    pub(super) entries: Vec<Value>,
    /// The index of each value in `entries`. Only the encoder fills it.
    indices: HashMap<Value, u32>,
    /// Its outcomes, the latest in the low bits.
    pub(super) outcomes: u32,
    /// The shape of its latest literal.
    pub(super) shape: usize,
    /// The bases of string literals, by shape. For [`BORROWED`] the base is the string after the latest
    /// borrowed one, and for [`STRING`] it is the column's next new string.
    string_bases: [i64; 2],
}

/// How many more entries all the dictionaries together may take.
pub(super) struct Room(usize);

pub(super) fn columns(schema: &Schema) -> (Vec<Column>, Room) {
    let column = |first: u32| Column { shape: STRING, string_bases: [0, first.into()], ..Column::default() };
    (strings::starts(&schema.string_counts).into_iter().map(column).collect(), Room(MAX_DICTIONARY_ENTRIES))
}

impl Column {
    #[inline(always)]
    fn is_new_string(&self, value: Value) -> bool {
        value == Value::new(STRING, self.string_bases[STRING])
    }

    #[inline(always)]
    pub(super) fn find(&self, value: Value) -> Option<u32> {
        if self.entries.is_empty() || self.is_new_string(value) {
            None
        } else {
            self.indices.get(&value).copied()
        }
    }

    /// The value of an entry. A damaged stream may name an entry that does not exist, which gives no value.
    #[inline(always)]
    pub(super) fn entry(&self, index: u64) -> Value {
        usize::try_from(index).ok().and_then(|index| self.entries.get(index)).copied().unwrap_or_default()
    }

    /// The shape under which `value` is coded as a literal.
    #[inline(always)]
    pub(super) fn literal_shape(&self, value: Value) -> usize {
        if value.shape() == STRING && !self.is_new_string(value) { BORROWED } else { value.shape() }
    }

    /// The base of a literal of `shape`, or `None` unless that is one of the two shapes of strings.
    #[inline(always)]
    pub(super) fn string_base(&self, shape: usize) -> Option<i64> {
        self.string_bases.get(shape).copied()
    }

    /// Learns a literal, and returns its value.
    #[inline(always)]
    pub(super) fn literal(&mut self, shape: usize, integer: i64) -> Value {
        let value = Value::new(shape.max(STRING), integer);
        if let Some(base) = self.string_bases.get_mut(shape) {
            *base = value.integer() + 1;
        }
        self.shape = shape;
        value
    }

    #[inline]
    pub(super) fn add_entry(&mut self, value: Value, room: &mut Room, is_encoding: bool) {
        if room.0 > 0 {
            room.0 -= 1;
            if is_encoding {
                self.indices.insert(value, self.entries.len() as u32);
            }
            self.entries.push(value);
        }
    }

    #[inline(always)]
    pub(super) fn add_outcome(&mut self, outcome: u32) {
        self.outcomes = self.outcomes << outcome::BITS | outcome;
    }

    /// Its latest `count` outcomes.
    #[inline(always)]
    pub(super) fn latest(&self, count: u32) -> u32 {
        self.outcomes % (1 << (count * outcome::BITS))
    }
}
