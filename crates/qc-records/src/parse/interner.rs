//! Numbering the distinct strings and shapes of a text.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::shape::Shape;
use crate::value::{FIRST_NUMBER_SHAPE, MAX_SHAPES};

/// Only this many distinct strings are remembered. Each use of a later string counts as a new string.
const MAX_REMEMBERED: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Strings {
    pub(super) spans: Vec<Range<u32>>,
    /// Each entry keeps the low half of its hash, so that growing need not read the text again.
    numbers: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Strings {
    /// The number of the string at `span`, and whether it is new.
    #[inline]
    pub(super) fn intern(&mut self, text: &[u8], span: Range<usize>) -> (u32, bool) {
        let string = &text[span.clone()];
        let spread = |hash: u32| u64::from(hash) << u32::BITS | u64::from(hash);
        let (hash, next) = (self.hasher.hash_one(string) as u32, self.spans.len() as u32);
        let is_same =
            |&(other, number): &(u32, u32)| other == hash && self.spans[number as usize].text(text) == string;
        match self.numbers.entry(spread(hash), is_same, |&(hash, _)| spread(hash)) {
            Entry::Occupied(entry) => return (entry.get().1, false),
            Entry::Vacant(entry) if self.spans.len() < MAX_REMEMBERED => drop(entry.insert((hash, next))),
            Entry::Vacant(_) => {}
        }
        self.spans.push(span.start as u32..span.end as u32);
        (next, true)
    }
}

/// A range of a text, in half the bytes of `Range<usize>`.
pub(super) trait Span {
    fn text<'text>(&self, text: &'text [u8]) -> &'text [u8];
}

impl Span for Range<u32> {
    #[inline(always)]
    fn text<'text>(&self, text: &'text [u8]) -> &'text [u8] {
        &text[self.start as usize..self.end as usize]
    }
}

#[derive(Default)]
pub(super) struct Shapes {
    pub(super) list: Vec<Shape>,
    numbers: HashMap<Shape, u16>,
}

impl Shapes {
    /// The number of `shape`, or `None` if it is new and there is no room for more shapes.
    pub(super) fn intern(&mut self, shape: Shape) -> Option<u16> {
        let next = FIRST_NUMBER_SHAPE + self.list.len();
        self.numbers.get(&shape).copied().or_else(|| {
            (next < MAX_SHAPES).then(|| {
                self.list.push(shape);
                *self.numbers.entry(shape).or_insert(next as u16)
            })
        })
    }
}
