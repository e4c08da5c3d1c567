//! A patch's parameters.

use qc_ac::field::{FieldError, check, take_number};
use qc_ac::varint;

use crate::mixing::{Effort, MAX_TEXT_BYTES};

pub(super) const MAX_REACH: usize = 64 << 10;

#[derive(Clone, Copy)]
pub(super) struct Params {
    pub(super) effort: Effort,
    /// How much of the old version the model learns before an edit.
    pub(super) reach: usize,
    /// The total length of the text that the model learns and codes.
    pub(super) text_len: usize,
}

impl Params {
    /// The longest text that the model may have for a new version of `len` bytes. This bounds the work of
    /// decoding.
    pub(super) fn max_text_len(len: usize) -> usize {
        const RATIO: usize = 4;
        len.saturating_mul(RATIO).saturating_add(2 * MAX_REACH).min(MAX_TEXT_BYTES)
    }

    pub(super) fn read(mut bytes: &[u8], len: usize) -> Result<Self, FieldError> {
        let params = Self {
            effort: Effort::EVERY[take_number(&mut bytes, "patch's effort", Effort::EVERY.len() - 1)?],
            reach: take_number(&mut bytes, "patch's reach", MAX_REACH)?,
            text_len: take_number(&mut bytes, "length of a patch's text", Self::max_text_len(len))?,
        };
        check("number of bytes after a patch's parameters", bytes.len() as u64, 0..=0).map(|_| params)
    }

    pub(super) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        [self.effort as usize, self.reach, self.text_len]
            .into_iter()
            .for_each(|number| varint::write(&mut bytes, number as u64));
        bytes
    }
}

/// The memory that [`join`](super::join()) takes for `len` bytes, beside its arguments and result.
///
/// # Errors
/// If the parameters are invalid.
pub fn joining_bytes(params: &[u8], len: usize) -> Result<usize, FieldError> {
    Params::read(params, len).map(|params| params.effort.table_bytes(params.text_len) + params.text_len)
}
