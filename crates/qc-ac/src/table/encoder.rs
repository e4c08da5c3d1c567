//! Buffers values, and codes them with rANS once their tables are known.

use super::constants::{MAX_FAMILIES, MIN_STATE, PRECISION, STATES, WIDTH_BITS};
use super::family::{Family, TableContext};
use super::rows::Rows;
use super::uniform::Uniform;
use crate::bits::BitWriter;
use crate::memory;

/// A two-pass encoder. It buffers values and codes them in [`finish`](Self::finish), when their counts are
/// known.
#[derive(Clone, Debug)]
pub struct TableEncoder {
    families: Vec<Family>,
    items: Vec<(TableContext, u16)>,
    raw: BitWriter,
}

impl TableEncoder {
    /// An encoder for contexts of these families.
    ///
    /// # Panics
    /// If there are more than 64.
    pub fn new(families: &[Family]) -> Self {
        assert!(families.len() <= MAX_FAMILIES);
        Self { families: families.to_vec(), items: Vec::new(), raw: BitWriter::default() }
    }

    /// Adds a value. It and the context must be within their family's bounds, or [`finish`](Self::finish) panics.
    #[inline]
    pub fn put(&mut self, context: TableContext, value: u16) {
        self.items.push((context, value));
    }

    /// Adds a value as raw bits, with `code`.
    ///
    /// # Panics
    /// May panic if `value` is outside the range of `code`.
    #[inline]
    pub fn put_uniform(&mut self, value: u32, code: Uniform) {
        let (bits, count) = code.encode(value);
        self.raw.put(bits, count);
    }

    /// Adds `value` as `count` raw bits.
    ///
    /// # Panics
    /// May panic unless `count` is below 32 and `value` is below 2^`count`.
    #[inline]
    pub fn put_bits(&mut self, value: u32, count: u32) {
        debug_assert!(value >> count == 0);
        self.raw.put(value, count);
    }

    /// Makes room for this many more values.
    #[doc(hidden)]
    pub fn reserve(&mut self, values: usize) {
        let mut items = memory::with_capacity(self.items.len() + values);
        items.append(&mut self.items);
        self.items = items;
    }

    /// The coded bytes.
    ///
    /// # Panics
    /// If a context or a value was out of bounds, or a section of the result is 4 GiB or more.
    pub fn finish(self) -> Vec<u8> {
        let mut rows = Rows::count(&self.families, &self.items);
        let mut bytes = BitWriter::default();
        let sections = [rows.write_tables(&self.families), code(&self.items, &rows)];
        memory::recycle(self.items);
        for section in &sections {
            let len = u32::try_from(section.len()).expect("a section is under 4 GiB");
            let width = u32::BITS - len.leading_zeros();
            bytes.put(width, WIDTH_BITS);
            bytes.put(len, width);
        }
        [bytes.finish()].into_iter().chain(sections).chain([self.raw.finish()]).collect::<Vec<_>>().concat()
    }
}

/// Codes the values in reverse, because ANS is last in, first out.
fn code(items: &[(TableContext, u16)], rows: &Rows) -> Vec<u8> {
    let (mut words, mut written) = (memory::with_capacity(items.len() + 1), 0);
    words.resize(items.len() + 1, 0_u16);
    let mut states = [MIN_STATE; STATES];
    for &(context, value) in items.iter().rev() {
        let (start, size) = rows.interval(context, value);
        let [first, second, third, last] = states;
        let is_full = last >> (u32::BITS - PRECISION) >= size.into();
        words[written] = last as u16;
        written += usize::from(is_full);
        let (state, size) = (last >> (u16::BITS * u32::from(is_full)), u32::from(size));
        states = [((state / size) << PRECISION) + state % size + u32::from(start), first, second, third];
    }
    let mut bytes = states.map(u32::to_le_bytes).concat();
    bytes.extend(words[..written].iter().rev().flat_map(|word| word.to_le_bytes()));
    memory::recycle(words);
    bytes
}
