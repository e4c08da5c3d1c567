//! Each column's values, in the order in which they were first coded as literals.

use hashbrown::HashMap;

use crate::limits::MAX_DICTIONARY_ENTRIES;
use crate::value::Value;

pub(super) struct Dictionaries {
    entries: Vec<Vec<Value>>,
    /// The encoder's way from a value to its entry.
    indices: Vec<HashMap<Value, u32>>,
    total: usize,
}

impl Dictionaries {
    pub(super) fn new(columns: usize) -> Self {
        Self { entries: vec![Vec::new(); columns], indices: vec![HashMap::new(); columns], total: 0 }
    }

    #[inline(always)]
    pub(super) fn entries(&self, column: usize) -> &[Value] {
        &self.entries[column]
    }

    #[inline(always)]
    pub(super) fn find(&self, column: usize, value: Value) -> Option<usize> {
        self.indices[column].get(&value).map(|&index| index as usize)
    }

    #[inline]
    pub(super) fn add(&mut self, column: usize, value: Value, is_encoding: bool) {
        if self.total < MAX_DICTIONARY_ENTRIES {
            self.total += 1;
            if is_encoding {
                self.indices[column].insert(value, self.entries[column].len() as u32);
            }
            self.entries[column].push(value);
        }
    }
}
