//! A block's parameters, and the models that they may name.

use qc_ac::field::{FieldError, check};
use qc_codebook::Size;

use super::error::Error;
use crate::params::Parameters;
use crate::softmax::LockstepParams;
use crate::strides::StrideTables;
use crate::{BinaryParams, Runtime, SoftmaxParams, SymbolInfo};

/// The bit of the first byte that says the steps are binary.
const BINARY: u8 = 0x80;

/// The bit that says, without [`BINARY`], that sixteen lanes step at once.
const LOCKSTEP: u8 = 0x40;

/// In place of a parameter's number, this marks the two bytes of the parse's size, which end the parameters.
const SIZE: u8 = u8::MAX;

/// Any block may have tables of up to this many bits. A larger table may exceed log₂ of the symbol count only
/// by `SPARE_SLOT_BITS` or `SPARE_MATCH_BITS`. No encoder asks for more, and the limit stops a short block
/// from claiming much memory.
const FREE_TABLE_BITS: usize = 15;
const SPARE_SLOT_BITS: usize = 5;
const SPARE_MATCH_BITS: usize = 1;

#[derive(Clone, Copy)]
pub(super) enum Model {
    Softmax(SoftmaxParams),
    Lockstep(LockstepParams),
    Binary(BinaryParams),
}

#[derive(Clone, Copy)]
pub(super) struct Params {
    /// log₂ of the slots of the codebook's model, or one of the values for [no model](super::codebook).
    pub(super) codebook_bits: u8,
    pub(super) model: Model,
    pub(super) size: Option<[u8; 2]>,
}

impl Params {
    pub(super) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = match self.model {
            Model::Softmax(model) => [vec![self.codebook_bits], model.to_bytes()].concat(),
            Model::Lockstep(model) => [vec![self.codebook_bits | LOCKSTEP], model.write()].concat(),
            Model::Binary(model) => [vec![self.codebook_bits | BINARY], model.to_bytes()].concat(),
        };
        bytes.extend(self.size.into_iter().flat_map(|[symbols, entries]| [SIZE, symbols, entries]));
        bytes
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        // Without a size there is an odd number of bytes.
        let (bytes, size) = match *bytes {
            [ref rest @ .., SIZE, symbols, entries] if rest.len() % 2 == 1 => {
                (rest, Some([symbols, entries]))
            }
            _ => (bytes, None),
        };
        let (flag, model) = match bytes {
            [] => return Err(FieldError::Unreadable("first mix parameter").into()),
            [0..LOCKSTEP, model @ ..] => (0, SoftmaxParams::read(model).map(Model::Softmax)),
            [LOCKSTEP..BINARY, model @ ..] => (LOCKSTEP, LockstepParams::read(model).map(Model::Lockstep)),
            [_, model @ ..] => (BINARY, BinaryParams::read(model).map(Model::Binary)),
        };
        Ok(Self { codebook_bits: bytes[0] ^ flag, model: model?, size })
    }

    /// The most symbols and entries that the parse of a block of `len` bytes may have.
    pub(super) fn size(&self, len: usize) -> Size {
        let size = Size::from_bytes(self.size, len);
        if self.codebook_bits == super::codebook::FIXED {
            Size { symbols: len, entries: 1 << u8::BITS }
        } else {
            size
        }
    }

    /// Refuses tables that are out of proportion to the `symbols` of a block of `len` bytes.
    pub(super) fn check_tables(&self, symbols: usize, len: usize) -> Result<(), FieldError> {
        let (slot_bits, match_bits) = match self.model {
            Model::Softmax(model) => (model.slot_bits, model.match_bits),
            Model::Lockstep(model) => (model.slot_bits, model.match_bits),
            Model::Binary(model) => (model.slot_bits, model.match_bits),
        };
        let within = |field: &'static str, bits: u8, count: usize, spare: usize| {
            check(field, bits.into(), 0..=FREE_TABLE_BITS.max(count.max(1).ilog2() as usize + spare))
                .map(drop)
        };
        within("table size for so short a block", slot_bits, symbols, SPARE_SLOT_BITS)?;
        within("match table size for so short a block", match_bits, symbols, SPARE_MATCH_BITS)?;
        within(
            "codebook's table size for so short a block",
            self.codebook_bits,
            Size::limit(len).entries,
            SPARE_SLOT_BITS,
        )
    }

    /// The working memory for a block with a parse of this `size`. The codebook's model is freed before the
    /// symbols' model is made.
    pub(super) fn memory(&self, size: Size) -> u64 {
        size.memory()
            + StrideTables::memory(self.model.stride_bits(), size.symbols)
            + super::codebook::memory(self.codebook_bits, size.entries).max(self.model.memory(size.entries))
    }
}

impl Model {
    pub(super) fn stride_bits(self) -> u8 {
        match self {
            Self::Softmax(model) => model.stride_bits,
            Self::Lockstep(model) => model.stride_bits,
            Self::Binary(_) => 0,
        }
    }

    fn memory(self, entries: usize) -> u64 {
        match self {
            Self::Softmax(model) => model.memory(entries),
            Self::Lockstep(model) => model.memory(entries),
            Self::Binary(model) => model.memory(entries),
        }
    }

    pub(super) fn encode(
        self,
        alphabet: &[SymbolInfo],
        mut symbols: Vec<u32>,
        runtime: Runtime<'_>,
    ) -> Result<Vec<u8>, crate::Error> {
        let code = match self {
            Self::Softmax(model) => model.encode(alphabet, &symbols, runtime),
            Self::Lockstep(model) => model.encode(alphabet, &mut symbols, runtime),
            Self::Binary(model) => model.encode(alphabet, &symbols, runtime),
        };
        qc_ac::memory::recycle(symbols);
        code
    }

    pub(super) fn decode(
        self,
        alphabet: &[SymbolInfo],
        bytes: &[u8],
        symbols: &mut [u32],
        runtime: Runtime<'_>,
    ) -> Result<(), crate::Error> {
        match self {
            Self::Softmax(model) => model.decode(alphabet, bytes, symbols, runtime),
            Self::Lockstep(model) => model.decode(alphabet, bytes, symbols, runtime),
            Self::Binary(model) => model.decode(alphabet, bytes, symbols, runtime),
        }
    }
}
