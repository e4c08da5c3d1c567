//! A block's parameters, and the two models that they may name.

use qc_codebook::Parse;
use qc_format::field::FieldError;

use super::error::Error;
use crate::{BinaryParams, MAX_SYMBOLS, Runtime, SoftmaxParams, SymbolInfo};

/// The bit of the first byte that says the steps are binary.
const BINARY: u8 = 0x80;

#[derive(Clone, Copy)]
pub(super) enum Model {
    Softmax(SoftmaxParams),
    Binary(BinaryParams),
}

pub(super) struct Params {
    /// log₂ of the slots of the codebook's model, or 0 if the alphabet is the fixed one of bytes.
    pub(super) codebook_bits: u8,
    pub(super) model: Model,
}

impl Params {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        match self.model {
            Model::Softmax(model) => [vec![self.codebook_bits], model.to_bytes()].concat(),
            Model::Binary(model) => [vec![self.codebook_bits | BINARY], model.to_bytes()].concat(),
        }
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let model = match bytes {
            [] => return Err(FieldError::Unreadable("first mix parameter").into()),
            [0..BINARY, model @ ..] => SoftmaxParams::from_bytes(model).map(Model::Softmax),
            [_, model @ ..] => BinaryParams::from_bytes(model).map(Model::Binary),
        };
        Ok(Self { codebook_bits: bytes[0] & !BINARY, model: model? })
    }
}

impl Model {
    /// For a block of `len` bytes, with its codebook and symbols.
    pub(super) fn memory(self, len: usize) -> u64 {
        let entries = len.min(MAX_SYMBOLS);
        Parse::memory(len)
            + match self {
                Self::Softmax(model) => model.memory(entries),
                Self::Binary(model) => model.memory(entries),
            }
    }

    pub(super) fn encode(
        self,
        alphabet: &[SymbolInfo],
        symbols: &[u32],
        runtime: Runtime<'_>,
    ) -> Result<Vec<u8>, crate::Error> {
        match self {
            Self::Softmax(model) => model.encode(alphabet, symbols, runtime),
            Self::Binary(model) => model.encode(alphabet, symbols, runtime),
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
            Self::Binary(model) => model.decode(alphabet, bytes, symbols, runtime),
        }
    }
}
