//! The section of a block that holds its codebook.

use qc_codebook::Codebook;

use super::error::Error;
use crate::{Backend, FieldDecoder, FieldEncoder};

/// The value of `slot_bits` which says that the codebook is the fixed one of bytes, and is not stored.
pub(super) const FIXED: u8 = 0;
/// The value of `slot_bits` which says that the codebook is coded with static tables instead of an adaptive
/// model.
pub(super) const STATIC_TABLES: u8 = 1;

/// Codes `codebook`. `slot_bits` must not be [`FIXED`].
pub(super) fn write(codebook: &Codebook, slot_bits: u8, backend: Backend) -> Result<Vec<u8>, Error> {
    if slot_bits == STATIC_TABLES {
        return Ok(codebook.to_bytes());
    }
    let mut fields = FieldEncoder::new(slot_bits, backend)?;
    codebook.write(|field, contexts| fields.put(field, contexts.is_small, contexts.values));
    Ok(fields.finish())
}

pub(super) fn memory(slot_bits: u8, entries: usize) -> u64 {
    const SLOT_BYTES: u64 = 32;
    if slot_bits == STATIC_TABLES { Codebook::table_memory(entries) } else { SLOT_BYTES << slot_bits }
}

pub(super) fn read(
    bytes: &[u8],
    text_len: usize,
    max_entries: usize,
    slot_bits: u8,
    backend: Backend,
) -> Result<Codebook, Error> {
    if slot_bits == STATIC_TABLES {
        return Ok(Codebook::from_bytes(bytes, text_len, max_entries)?);
    }
    let mut fields = FieldDecoder::new(bytes, slot_bits, backend)?;
    Ok(Codebook::read_at_most(text_len, max_entries, |contexts| {
        fields.get(contexts.is_small, contexts.values)
    })?)
}
