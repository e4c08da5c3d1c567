//! Buffers values, builds frequency tables from their counts, and codes them with rANS.

use super::constants::{MAX_FAMILIES, MIN_STATE, PRECISION, STATES, WIDTH_BITS};
use super::family::{Family, TableContext, indices};
use super::header::Header;
use super::log_counts::{self, COST_BITS, LogCount, quantise};
use super::uniform::Uniform;
use crate::RangeEncoder;
use crate::bits::BitWriter;

/// The estimated cost of sending a table: bits for the table, bits for each value that occurs, and absent
/// values per bit.
const TABLE_BITS: u64 = 12;
const PRESENT_BITS: u64 = 3;
const ABSENT_PER_BIT: u64 = 3;

/// Where each value's interval starts, and its size.
type Intervals = Vec<(u16, u16)>;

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

    /// The counts of a context after its first value. Most contexts have none, and so get no counts.
    #[cold]
    fn first_counts(&self, context: TableContext, value: u16) -> Vec<u32> {
        let number = context.index() >> u8::BITS;
        assert!(
            indices(number, self.families[number]).contains(&context.index()),
            "a context is out of bounds"
        );
        let mut counts = vec![0; self.families[number].values];
        counts[usize::from(value)] = 1;
        counts
    }

    /// The coded bytes.
    ///
    /// # Panics
    /// If a context or a value was out of bounds, or a section of the result is 4 GiB or more.
    pub fn finish(self) -> Vec<u8> {
        let mut counts: Vec<Vec<u32>> = vec![Vec::new(); self.families.len() << u8::BITS];
        for &(context, value) in &self.items {
            match counts[context.index()].get_mut(usize::from(value)) {
                Some(count) => *count += 1,
                None => counts[context.index()] = self.first_counts(context, value),
            }
        }
        let mut header = Header::new(RangeEncoder::new());
        let mut tables: Vec<Intervals> = vec![Vec::new(); counts.len()];
        for (number, &family) in self.families.iter().enumerate() {
            let contexts = indices(number, family);
            write_family(&mut header, family, &counts[contexts.clone()], &mut tables[contexts]);
        }
        let mut bytes = BitWriter::default();
        let sections = [header.coder.finish(), code(&self.items, &tables)];
        for section in &sections {
            let len = u32::try_from(section.len()).expect("a section is under 4 GiB");
            let width = u32::BITS - len.leading_zeros();
            bytes.put(width, WIDTH_BITS);
            bytes.put(len, width);
        }
        [bytes.finish()].into_iter().chain(sections).chain([self.raw.finish()]).collect::<Vec<_>>().concat()
    }
}

/// Writes a family's shared table, then a separate table for each context where that saves bits.
fn write_family(
    header: &mut Header<RangeEncoder>,
    family: Family,
    counts: &[Vec<u32>],
    tables: &mut [Intervals],
) {
    let quantise_all =
        |counts: &[u32]| counts.iter().map(|&count| quantise(count)).collect::<Vec<LogCount>>();
    let mut totals = vec![0; family.values];
    for counts in counts {
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }
    let mut shared = quantise_all(&totals);
    header.shared(&mut shared);
    let (shared_costs, shared_intervals) = (log_counts::costs(&shared), intervals(&shared));
    let mut has_own = false;
    for (counts, table) in counts.iter().zip(tables) {
        let (uses, mut own) = (counts.iter().sum::<u32>(), quantise_all(counts));
        has_own =
            header.has_own(has_own, uses > 0 && own_table_is_cheaper(counts, &own, &shared, &shared_costs));
        if has_own {
            header.own(&shared, quantise(totals.iter().sum()) - quantise(uses), &mut own);
            *table = intervals(&own);
        } else if uses > 0 {
            table.clone_from(&shared_intervals);
        }
    }
}

fn own_table_is_cheaper(counts: &[u32], own: &[LogCount], shared: &[LogCount], shared_costs: &[u64]) -> bool {
    let total =
        |costs: &[u64]| counts.iter().zip(costs).map(|(&count, cost)| u64::from(count) * cost).sum::<u64>();
    let present =
        |log_counts: &[LogCount]| log_counts.iter().filter(|&&log_count| log_count > 0).count() as u64;
    let table_cost =
        TABLE_BITS + PRESENT_BITS * present(own) + (present(shared) - present(own)) / ABSENT_PER_BIT;
    let (table_cost, shared_total) = (table_cost << COST_BITS, total(shared_costs));
    table_cost < shared_total && total(&log_counts::costs(own)) + table_cost < shared_total
}

fn intervals(log_counts: &[LogCount]) -> Intervals {
    let place = |start: &mut u16, size: u16| Some((std::mem::replace(start, *start + size), size));
    log_counts::frequencies(log_counts).into_iter().scan(0, place).collect()
}

/// Codes the values in reverse, because ANS is last in, first out.
fn code(items: &[(TableContext, u16)], tables: &[Intervals]) -> Vec<u8> {
    let (mut words, mut written) = (vec![0_u16; items.len() + 1], 0);
    let mut states = [MIN_STATE; STATES];
    for &(context, value) in items.iter().rev() {
        let (start, size) = tables[context.index()][usize::from(value)];
        let [first, second, third, last] = states;
        let is_full = last >> (u32::BITS - PRECISION) >= size.into();
        words[written] = last as u16;
        written += usize::from(is_full);
        let (state, size) = (last >> (u16::BITS * u32::from(is_full)), u32::from(size));
        states = [((state / size) << PRECISION) + state % size + u32::from(start), first, second, third];
    }
    let words = words[..written].iter().rev().flat_map(|word| word.to_le_bytes());
    states.into_iter().flat_map(u32::to_le_bytes).chain(words).collect()
}
