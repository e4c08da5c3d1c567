//! The tables as a decoder holds them.

use super::grades;
use super::header::Header;
use super::{Family, MAX_VALUES, PRECISION, TableContext, indices};
use crate::WideDecoder;

const POINTS: usize = 1 << PRECISION;
const VALUE_BITS: u32 = MAX_VALUES.ilog2();

/// The frequencies of one context, for [`TableDecoder::get`](super::TableDecoder::get).
#[derive(Clone, Copy, Debug)]
pub struct Table<'tables>(
    /// For each point: its value, how far into that value's interval it is, and the interval's size.
    &'tables [u32; POINTS],
);

impl Table<'_> {
    /// The value that `state` holds, and the state without it.
    #[inline(always)]
    pub(super) fn pop(self, state: u32) -> (u16, u32) {
        let point = self.0[state as usize % POINTS];
        let (offset, size) = ((point >> VALUE_BITS) % POINTS as u32, point >> (VALUE_BITS + PRECISION));
        (point as u16 % MAX_VALUES, (state >> PRECISION) * size + offset)
    }
}

/// The table of every context. They are apart from the decoder, so that a loop can hold those it needs.
#[derive(Clone, Debug)]
pub struct Tables {
    points: Vec<u32>,
    table_of: Vec<u16>,
}

impl Tables {
    pub(super) fn read(families: &[Family], bytes: &[u8]) -> Self {
        let mut header = Header::new(WideDecoder::new(bytes));
        let (mut frequencies, mut table_of) = (Vec::new(), vec![0; families.len() << u8::BITS]);
        for (number, &family) in families.iter().enumerate() {
            read_family(&mut header, family, &mut frequencies, &mut table_of[indices(number, family)]);
        }
        let mut points = Vec::with_capacity(frequencies.len() * POINTS);
        for (value, &size) in frequencies.iter().flat_map(|sizes| (0..).zip(sizes)) {
            let first = u32::from(size) << (PRECISION + VALUE_BITS) | value;
            points.extend((0..u32::from(size)).map(|offset| first | offset << VALUE_BITS));
        }
        Self { points, table_of }
    }

    /// The table of `context`.
    ///
    /// # Panics
    /// If there is no such family.
    #[inline(always)]
    pub fn of(&self, context: TableContext) -> Table<'_> {
        Table(&self.points.as_chunks().0[usize::from(self.table_of[context.index()])])
    }
}

/// Adds a family's tables to `frequencies`, and says which is each context's.
fn read_family(
    header: &mut Header<WideDecoder<'_>>,
    family: Family,
    frequencies: &mut Vec<Vec<u16>>,
    table_of: &mut [u16],
) {
    let mut shared = vec![0; family.values];
    header.shared(&mut shared);
    table_of.fill(frequencies.len() as u16);
    frequencies.push(grades::frequencies(&shared));
    let mut has_own = false;
    for table in table_of {
        has_own = header.has_own(has_own, false);
        if has_own {
            let mut own = vec![0; family.values];
            header.own(&shared, 0, &mut own);
            *table = frequencies.len() as u16;
            frequencies.push(grades::frequencies(&own));
        }
    }
}
