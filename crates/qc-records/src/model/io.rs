//! The two directions behind one interface. An encoder returns what it is given, and a decoder ignores that.

use qc_ac::{Family, RangeDecoder, RangeEncoder, TableContext, TableDecoder, TableEncoder, Tables};

use crate::Error;
use crate::value::Value;

pub(super) const PROBABILITY_BITS: u32 = 16;

/// Plain bits go in pieces of at most this many, highest first.
const PIECE_BITS: u32 = 16;

/// Codes a series of cells.
pub(crate) trait CellCoder {
    /// A cell of this node begins.
    fn enter(&mut self, node: u16);

    /// Codes the next value of `column`. A damaged code gives any value.
    fn code(&mut self, column: usize, value: Value) -> Value;
}

/// Is told what each thing that is decoded cost, for a report.
pub(crate) trait Meter {
    /// What follows belongs to `column`.
    #[inline(always)]
    fn select(&mut self, _column: usize) {}

    #[inline(always)]
    fn decision(&mut self, _probability: u32) {}

    #[inline(always)]
    fn symbol(&mut self, _context: (u8, u8), _symbol: u16) {}

    #[inline(always)]
    fn plain(&mut self, _count: u32) {}
}

impl Meter for () {}

pub(crate) trait Plain {
    const ENCODES: bool;

    #[inline(always)]
    fn select(&mut self, _column: usize) {}

    fn piece(&mut self, bits: u32, count: u32) -> u32;

    /// Codes the low `count` of `bits` as they are.
    #[inline(always)]
    fn plain(&mut self, bits: u64, mut count: u32) -> u64 {
        let mut coded = 0;
        while count > 0 {
            let piece = count.min(PIECE_BITS);
            count -= piece;
            coded =
                coded << piece | u64::from(self.piece((bits >> count) as u32 & ((1 << piece) - 1), piece));
        }
        coded
    }
}

pub(crate) trait Decisions: Plain {
    /// `probability` is that of `true`, from 1 to 2^16 − 1.
    fn decide(&mut self, probability: u32, bit: bool) -> bool;
}

pub(crate) trait Symbols: Plain {
    /// `context` is a family and a number within it.
    fn symbol(&mut self, context: (u8, u8), symbol: u16) -> u16;
}

#[derive(Default)]
pub(crate) struct BitEncoder(pub(crate) RangeEncoder);

impl Plain for BitEncoder {
    const ENCODES: bool = true;

    #[inline(always)]
    fn piece(&mut self, bits: u32, count: u32) -> u32 {
        self.0.encode::<PIECE_BITS>(bits << (PIECE_BITS - count), 1 << (PIECE_BITS - count));
        bits
    }
}

impl Decisions for BitEncoder {
    #[inline(always)]
    fn decide(&mut self, probability: u32, bit: bool) -> bool {
        self.0.encode_bit::<PROBABILITY_BITS>(probability, bit);
        bit
    }
}

pub(crate) struct BitDecoder<'bytes, M>(pub(crate) RangeDecoder<'bytes>, pub(crate) M);

impl<M: Meter> Plain for BitDecoder<'_, M> {
    const ENCODES: bool = false;

    #[inline(always)]
    fn select(&mut self, column: usize) {
        self.1.select(column);
    }

    #[inline(always)]
    fn piece(&mut self, _: u32, count: u32) -> u32 {
        let bits = self.0.peek::<PIECE_BITS>() >> (PIECE_BITS - count);
        self.0.consume::<PIECE_BITS>(bits << (PIECE_BITS - count), 1 << (PIECE_BITS - count));
        self.1.plain(count);
        bits
    }
}

impl<M: Meter> Decisions for BitDecoder<'_, M> {
    #[inline(always)]
    fn decide(&mut self, probability: u32, _: bool) -> bool {
        let bit = self.0.decode_bit::<PROBABILITY_BITS>(probability);
        self.1.decision(if bit { probability } else { (1 << PROBABILITY_BITS) - probability });
        bit
    }
}

pub(crate) struct SymbolEncoder(pub(crate) TableEncoder);

impl Plain for SymbolEncoder {
    const ENCODES: bool = true;

    #[inline(always)]
    fn piece(&mut self, bits: u32, count: u32) -> u32 {
        self.0.put_bits(bits, count);
        bits
    }
}

impl Symbols for SymbolEncoder {
    #[inline(always)]
    fn symbol(&mut self, (family, number): (u8, u8), symbol: u16) -> u16 {
        self.0.put(TableContext::new(family, number), symbol);
        symbol
    }
}

pub(crate) struct SymbolDecoder<'bytes, M> {
    coder: TableDecoder<'bytes>,
    tables: Tables,
    meter: M,
}

impl<'bytes, M> SymbolDecoder<'bytes, M> {
    pub(crate) fn new(families: &[Family], bytes: &'bytes [u8], meter: M) -> Result<Self, Error> {
        let (coder, tables) = TableDecoder::new(families, bytes)?;
        Ok(Self { coder, tables, meter })
    }
}

impl<M: Meter> Plain for SymbolDecoder<'_, M> {
    const ENCODES: bool = false;

    #[inline(always)]
    fn select(&mut self, column: usize) {
        self.meter.select(column);
    }

    #[inline(always)]
    fn piece(&mut self, _: u32, count: u32) -> u32 {
        self.meter.plain(count);
        self.coder.get_bits(count)
    }
}

impl<M: Meter> Symbols for SymbolDecoder<'_, M> {
    #[inline(always)]
    fn symbol(&mut self, context @ (family, number): (u8, u8), _: u16) -> u16 {
        let symbol = self.coder.get(self.tables.of(TableContext::new(family, number)));
        self.meter.symbol(context, symbol);
        symbol
    }
}
