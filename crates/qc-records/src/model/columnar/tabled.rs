//! The decoder for what release 0.2.0 writes at levels 1 to 3. A code is one symbol under a static table of
//! its column, followed by plain bits.

use qc_ac::{CompactDecoder, Family, TableContext};

use super::cell::{Code, Codes, Context, NEW_SHAPE, SITUATIONS, swap_sign};
use crate::Error;
use crate::model::column::{Column, outcome};
use crate::schema::Schema;

/// Numbers below this have a bucket each. Above it, each power of two has 2^`BUCKET_BITS`.
const DIRECT_BITS: u32 = 5;
const BUCKET_BITS: u32 = 1;

/// The buckets of the numbers that have up to this many bits.
const fn buckets(bits: u32) -> u16 {
    (1 << DIRECT_BITS) + ((bits - DIRECT_BITS) << BUCKET_BITS) as u16
}

/// The most bits of a shape's number, of an entry's index and of a zigzagged residual.
const SHAPE_BITS: u32 = 10;
const ENTRY_BITS: u32 = 20;
const RESIDUAL_BITS: u32 = 56;

/// The symbols are the one guess, and then the buckets of shapes, of entries and of residuals.
const FIRST_SHAPE: u16 = 1;
const FIRST_ENTRY: u16 = FIRST_SHAPE + buckets(SHAPE_BITS);
const FIRST_RESIDUAL: u16 = FIRST_ENTRY + buckets(ENTRY_BITS);
const SYMBOLS: u16 = FIRST_RESIDUAL + buckets(RESIDUAL_BITS);

const FAMILY_COLUMNS: usize = 1 << u8::BITS;

/// The families of the table coder for this many columns.
pub(in crate::model) fn families(columns: usize) -> Vec<Family> {
    let family = |first: usize| [Family::new(FAMILY_COLUMNS.min(columns - first), SYMBOLS); SITUATIONS];
    (0..columns).step_by(FAMILY_COLUMNS).flat_map(family).collect()
}

#[inline(always)]
fn table_context(&Context { column, situation, .. }: &Context) -> TableContext {
    TableContext::new((column / FAMILY_COLUMNS * SITUATIONS + situation) as u8, column as u8)
}

/// For each symbol: its kind of code, the number of plain bits that follow it, and the high bits of its
/// number.
static MEANINGS: [[u8; 4]; SYMBOLS.next_power_of_two() as usize] = {
    let (mut meanings, mut symbol) = ([[0; 4]; SYMBOLS.next_power_of_two() as usize], 0);
    while symbol < SYMBOLS {
        let (kind, bucket) = match symbol {
            ..FIRST_SHAPE => (0, 0),
            FIRST_SHAPE..FIRST_ENTRY => (NEW_SHAPE, symbol - FIRST_SHAPE),
            FIRST_ENTRY..FIRST_RESIDUAL => (outcome::ENTRY, symbol - FIRST_ENTRY),
            _ => (outcome::LITERAL, symbol - FIRST_RESIDUAL),
        };
        let (plain, high) = match bucket.checked_sub(1 << DIRECT_BITS) {
            None => (0, bucket),
            Some(coarse) => (
                (coarse >> BUCKET_BITS) as u32 + DIRECT_BITS - BUCKET_BITS,
                (1 << BUCKET_BITS) + coarse % (1 << BUCKET_BITS),
            ),
        };
        meanings[symbol as usize] = [kind as u8, plain as u8, high as u8, 0];
        symbol += 1;
    }
    meanings
};

/// Up to this many plain bits are read in one piece. More are read in two pieces, the low bits first.
const PIECE_BITS: u32 = 30;

pub(in crate::model) struct TabledDecoder<'bytes>(CompactDecoder<'bytes>);

impl<'bytes> TabledDecoder<'bytes> {
    pub(in crate::model) fn new(schema: &Schema, bytes: &'bytes [u8]) -> Result<Self, Error> {
        Ok(Self(CompactDecoder::new(&families(schema.predictors.len()), bytes)?))
    }
}

impl Codes for TabledDecoder<'_> {
    const ENCODES: bool = false;
    const IS_ADAPTIVE: bool = false;

    #[inline(always)]
    fn code(&mut self, context: &Context, _: &Column, _: Code) -> Code {
        let symbol = self.0.get(table_context(context));
        if symbol < FIRST_SHAPE {
            return (0, 0);
        }
        let [kind, count, high, _] = MEANINGS[usize::from(symbol) % MEANINGS.len()];
        let mut number = u64::from(high) << count | u64::from(self.0.get_bits(PIECE_BITS.min(count.into())));
        if u32::from(count) > PIECE_BITS {
            number |= u64::from(self.0.get_bits(u32::from(count) - PIECE_BITS)) << PIECE_BITS;
        }
        (
            kind.into(),
            if u32::from(kind) == outcome::LITERAL { swap_sign(number, count.into()) } else { number },
        )
    }

    fn unread(&self) -> usize {
        self.0.unread_len()
    }

    fn into_bytes(self) -> Vec<u8> {
        Vec::new()
    }
}
