use super::grades::{self, COST_BITS, Grade, grade};
use super::header::Header;
use super::{Family, MAX_FAMILIES, MIN_STATE, PRECISION, STATES, TableContext, Uniform, indices};
use crate::WideEncoder;
use crate::bits::BitWriter;

/// Roughly the bits it takes to send a table, each value in it, and each value it leaves out.
const TABLE_BITS: u64 = 12;
const PRESENT_BITS: u64 = 3;
const ABSENT_PER_BIT: u64 = 3;

/// Where each value's interval starts, and its size.
type Intervals = Vec<(u16, u16)>;

/// Collects values, and codes them all when it has seen how often each occurs.
#[derive(Clone, Debug)]
pub struct TableEncoder {
    families: Vec<Family>,
    items: Vec<(TableContext, u16)>,
    plain: BitWriter,
}

impl TableEncoder {
    /// An encoder for contexts of these families.
    ///
    /// # Panics
    /// If there are more than 64.
    pub fn new(families: &[Family]) -> Self {
        assert!(families.len() <= MAX_FAMILIES);
        Self { families: families.to_vec(), items: Vec::new(), plain: BitWriter::default() }
    }

    /// Adds a value. It and the context must be within their family's bounds, or [`finish`](Self::finish) panics.
    #[inline]
    pub fn put(&mut self, context: TableContext, value: u16) {
        self.items.push((context, value));
    }

    /// Adds a value in plain bits.
    ///
    /// # Panics
    /// It may, if `code` has no such value.
    #[inline]
    pub fn put_uniform(&mut self, value: u32, code: Uniform) {
        let (bits, count) = code.encode(value);
        self.plain.put(bits, count);
    }

    /// Adds `value` as `count` plain bits.
    ///
    /// # Panics
    /// It may, unless `count` is below 32 and `value` below 2^`count`.
    #[inline]
    pub fn put_bits(&mut self, value: u32, count: u32) {
        debug_assert!(value >> count == 0);
        self.plain.put(value, count);
    }

    /// The coded bytes.
    ///
    /// # Panics
    /// If a context or a value was out of bounds, or a part of the result is 4 GiB or more.
    pub fn finish(self) -> Vec<u8> {
        let mut counts: Vec<Vec<u32>> = vec![Vec::new(); self.families.len() << u8::BITS];
        for (number, &family) in self.families.iter().enumerate() {
            counts[indices(number, family)].fill(vec![0; family.values]);
        }
        for &(context, value) in &self.items {
            counts[context.index()][usize::from(value)] += 1;
        }
        let mut header = Header::new(WideEncoder::new());
        let mut tables: Vec<Intervals> = vec![Vec::new(); counts.len()];
        for (number, &family) in self.families.iter().enumerate() {
            send_family(&mut header, &counts[indices(number, family)], &mut tables[indices(number, family)]);
        }
        let mut bytes = BitWriter::default();
        let parts = [header.side.finish(), code(&self.items, &tables)];
        for part in &parts {
            let len = u32::try_from(part.len()).expect("a part is under 4 GiB");
            let width = u32::BITS - len.leading_zeros();
            bytes.put(width, super::WIDTH_BITS);
            bytes.put(len, width);
        }
        [bytes.finish()].into_iter().chain(parts).chain([self.plain.finish()]).collect::<Vec<_>>().concat()
    }
}

/// Chooses a table for each context of a family.
fn send_family(header: &mut Header<WideEncoder>, counts: &[Vec<u32>], tables: &mut [Intervals]) {
    let grades_of = |counts: &[u32]| counts.iter().map(|&count| grade(count)).collect::<Vec<Grade>>();
    let totals: Vec<u32> =
        (0..counts[0].len()).map(|value| counts.iter().map(|counts| counts[value]).sum()).collect();
    let mut shared = grades_of(&totals);
    header.shared(&mut shared);
    let (shared_costs, shared_intervals) = (grades::costs(&shared), intervals(&shared));
    let mut has_own = false;
    for (counts, table) in counts.iter().zip(tables) {
        let (uses, mut own) = (counts.iter().sum::<u32>(), grades_of(counts));
        has_own = header.has_own(has_own, uses > 0 && pays(counts, &own, &shared, &shared_costs));
        if has_own {
            header.own(&shared, grade(totals.iter().sum()) - grade(uses), &mut own);
            *table = intervals(&own);
        } else if uses > 0 {
            table.clone_from(&shared_intervals);
        }
    }
}

fn pays(counts: &[u32], own: &[Grade], shared: &[Grade], shared_costs: &[u64]) -> bool {
    let total =
        |costs: &[u64]| counts.iter().zip(costs).map(|(&count, cost)| u64::from(count) * cost).sum::<u64>();
    let present = |grades: &[Grade]| grades.iter().filter(|&&grade| grade > 0).count() as u64;
    let sending =
        TABLE_BITS + PRESENT_BITS * present(own) + (present(shared) - present(own)) / ABSENT_PER_BIT;
    total(&grades::costs(own)) + (sending << COST_BITS) < total(shared_costs)
}

fn intervals(grades: &[Grade]) -> Intervals {
    let place = |start: &mut u16, size: u16| Some((std::mem::replace(start, *start + size), size));
    grades::frequencies(grades).into_iter().scan(0, place).collect()
}

/// ANS is last in, first out, so this works from the back.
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
