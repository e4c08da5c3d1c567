//! The section of a block that holds its codebook.

use qc_codebook::Codebook;

use super::error::Error;
use crate::{Backend, FieldDecoder, FieldEncoder};

/// The table sizes that stand for no adaptive model: the codebook is the fixed one of bytes, or has static tables.
pub(super) const FIXED: u8 = 0;
pub(super) const STATIC_TABLES: u8 = 1;

/// `slot_bits` is not [`FIXED`].
pub(super) fn write(codebook: &Codebook, slot_bits: u8, backend: Backend) -> Result<Vec<u8>, Error> {
    if slot_bits == STATIC_TABLES {
        return Ok(codebook.to_bytes());
    }
    let mut fields = FieldEncoder::new(slot_bits, backend)?;
    codebook.write(|field, contexts| fields.put(field, contexts.is_small, contexts.values));
    Ok(fields.finish())
}

pub(super) fn read(
    bytes: &[u8],
    text_len: usize,
    slot_bits: u8,
    backend: Backend,
) -> Result<Codebook, Error> {
    if slot_bits == STATIC_TABLES {
        return Ok(Codebook::from_bytes(bytes, text_len)?);
    }
    let mut fields = FieldDecoder::new(bytes, slot_bits, backend)?;
    Ok(Codebook::read(text_len, |contexts| fields.get(contexts.is_small, contexts.values))?)
}
