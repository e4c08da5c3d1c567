use std::hint::select_unpredictable as select;

use super::grades::{self, Grade};
use super::header::Header;
use super::{
    Family, MAX_FAMILIES, MAX_VALUES, MIN_STATE, PRECISION, STATES, TableContext, WIDTH_BITS, indices,
    short_codes,
};
use crate::bits::BitReader;
use crate::{Error, WideDecoder};

const POINTS: usize = 1 << PRECISION;

/// For each point: its value, how far into that value's interval it is, and the interval's size.
#[derive(Clone, Debug)]
struct Table([u32; POINTS]);

impl Table {
    const VALUE_BITS: u32 = MAX_VALUES.ilog2();

    fn new(grades: &[Grade]) -> Self {
        let (mut points, mut start) = ([0; POINTS], 0);
        for (value, size) in (0..).zip(grades::frequencies(grades)) {
            for (offset, point) in (0..).zip(&mut points[start..][..size.into()]) {
                *point = (u32::from(size) << PRECISION | offset) << Self::VALUE_BITS | value;
            }
            start += usize::from(size);
        }
        Self(points)
    }

    /// The value that `state` holds, and the state without it.
    #[inline(always)]
    fn pop(&self, state: u32) -> (u16, u32) {
        let point = self.0[state as usize % POINTS];
        let (offset, size) =
            ((point >> Self::VALUE_BITS) % POINTS as u32, point >> (Self::VALUE_BITS + PRECISION));
        (point as u16 % MAX_VALUES, (state >> PRECISION) * size + offset)
    }
}

/// Reads what a [`TableEncoder`](super::TableEncoder) wrote. Damaged bytes may give any values within
/// their families' bounds, so a caller needs its own checksum.
#[derive(Clone, Debug)]
pub struct TableDecoder<'bytes> {
    tables: Vec<Table>,
    table_of: Vec<u16>,
    states: [u32; STATES],
    words: &'bytes [[u8; 2]],
    words_read: usize,
    plain: BitReader<'bytes>,
}

impl<'bytes> TableDecoder<'bytes> {
    /// Reads the tables, given the encoder's `families`.
    ///
    /// # Errors
    /// If `bytes` are too short for what they announce.
    ///
    /// # Panics
    /// If there are more than 64 families.
    pub fn new(families: &[Family], bytes: &'bytes [u8]) -> Result<Self, Error> {
        assert!(families.len() <= MAX_FAMILIES);
        let [header, coded, plain] = parts(bytes).ok_or(Error::Overrun)?;
        let (states, words) = coded.split_at_checked(size_of::<[u32; STATES]>()).ok_or(Error::Overrun)?;
        let mut decoder = Self {
            tables: Vec::new(),
            table_of: vec![0; families.len() << u8::BITS],
            states: std::array::from_fn(|at| u32::from_le_bytes(states.as_chunks().0[at])),
            words: words.as_chunks().0,
            words_read: 0,
            plain: BitReader::new(plain),
        };
        let mut header = Header::new(WideDecoder::new(header));
        families
            .iter()
            .enumerate()
            .for_each(|(number, &family)| decoder.read_family(&mut header, number, family));
        Ok(decoder)
    }

    fn read_family(&mut self, header: &mut Header<WideDecoder<'_>>, number: usize, family: Family) {
        let mut add = |grades: &[Grade]| {
            self.tables.push(Table::new(grades));
            self.tables.len() as u16 - 1
        };
        let mut shared = vec![0; family.values];
        header.shared(&mut shared);
        let (shared_table, mut has_own) = (add(&shared), false);
        for table in &mut self.table_of[indices(number, family)] {
            has_own = header.has_own(has_own, false);
            *table = shared_table;
            if has_own {
                let mut own = vec![0; family.values];
                header.own(&shared, 0, &mut own);
                *table = add(&own);
            }
        }
    }

    /// The next value.
    ///
    /// # Panics
    /// If there is no such family.
    #[inline(always)]
    pub fn get(&mut self, context: TableContext) -> u16 {
        let table = &self.tables[usize::from(self.table_of[context.index()])];
        let [state, second, third, fourth] = self.states;
        let (value, state) = table.pop(state);
        let word = self.words.get(self.words_read).map_or(0, |&word| u16::from_le_bytes(word));
        self.words_read += usize::from(state < MIN_STATE);
        self.states =
            [second, third, fourth, select(state < MIN_STATE, state << u16::BITS | u32::from(word), state)];
        value
    }

    /// The next of `count` equally likely values.
    ///
    /// # Panics
    /// If `count` is 0.
    #[inline(always)]
    pub fn get_uniform(&mut self, count: u32) -> u32 {
        let ((short, bits), ahead) = (short_codes(count), self.plain.peek());
        let low = ahead as u32 & ((1 << bits) - 1);
        let is_long = u32::from(low >= short);
        self.plain.skip(bits + is_long);
        low + ((ahead >> bits) as u32 & is_long) * (count - (1 << bits))
    }
}

/// The tables, the coded values and the plain bits.
fn parts(bytes: &[u8]) -> Option<[&[u8]; 3]> {
    let (mut reader, mut bits_read) = (BitReader::new(bytes), 0);
    let [header_len, coded_len] = [(); 2].map(|()| {
        let width = (reader.peek() as u32 % (1 << WIDTH_BITS)).min(u32::BITS);
        let len = reader.peek() >> WIDTH_BITS & ((1 << width) - 1);
        reader.skip(WIDTH_BITS + width);
        bits_read += WIDTH_BITS + width;
        len as usize
    });
    let (header, rest) = bytes.get(bits_read.div_ceil(8) as usize..)?.split_at_checked(header_len)?;
    let (coded, plain) = rest.split_at_checked(coded_len)?;
    Some([header, coded, plain])
}
