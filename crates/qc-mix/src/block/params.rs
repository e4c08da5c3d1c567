//! A block's parameters, and the models that they may name.

use qc_codebook::Parse;
use qc_format::field::FieldError;

use super::error::Error;
use crate::params::Parameters;
use crate::softmax::LockstepParams;
use crate::{BinaryParams, MAX_SYMBOLS, Runtime, SoftmaxParams, SymbolInfo};

/// The bit of the first byte that says the steps are binary.
const BINARY: u8 = 0x80;

/// The bit that says, without [`BINARY`], that sixteen lanes step at once.
const LOCKSTEP: u8 = 0x40;

#[derive(Clone, Copy)]
pub(super) enum Model {
    Softmax(SoftmaxParams),
    Lockstep(LockstepParams),
    Binary(BinaryParams),
}

pub(super) struct Params {
    /// log₂ of the slots of the codebook's model, or one of the values for [no model](super::codebook).
    pub(super) codebook_bits: u8,
    pub(super) model: Model,
}

impl Params {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        match self.model {
            Model::Softmax(model) => [vec![self.codebook_bits], model.to_bytes()].concat(),
            Model::Lockstep(model) => [vec![self.codebook_bits | LOCKSTEP], model.write()].concat(),
            Model::Binary(model) => [vec![self.codebook_bits | BINARY], model.to_bytes()].concat(),
        }
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (flag, model) = match bytes {
            [] => return Err(FieldError::Unreadable("first mix parameter").into()),
            [0..LOCKSTEP, model @ ..] => (0, SoftmaxParams::read(model).map(Model::Softmax)),
            [LOCKSTEP..BINARY, model @ ..] => (LOCKSTEP, LockstepParams::read(model).map(Model::Lockstep)),
            [_, model @ ..] => (BINARY, BinaryParams::read(model).map(Model::Binary)),
        };
        Ok(Self { codebook_bits: bytes[0] ^ flag, model: model? })
    }
}

impl Model {
    /// For a block of `len` bytes, with its codebook and symbols.
    pub(super) fn memory(self, len: usize) -> u64 {
        let entries = len.min(MAX_SYMBOLS);
        Parse::memory(len)
            + match self {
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
        match self {
            Self::Softmax(model) => model.encode(alphabet, &symbols, runtime),
            Self::Lockstep(model) => model.encode(alphabet, &mut symbols, runtime),
            Self::Binary(model) => model.encode(alphabet, &symbols, runtime),
        }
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
