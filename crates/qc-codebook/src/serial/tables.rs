//! The fields under static tables, which is the quickest way to code them.

use qc_ac::{CompactDecoder, Family, TableContext, TableEncoder};

use super::field::{FIELD_KINDS, FIELD_VALUES, FieldContexts};
use crate::{Codebook, Error};

const FAMILIES: [Family; FIELD_KINDS] = [Family::new(256, FIELD_VALUES); FIELD_KINDS];

const USUAL_FIELDS_PER_ENTRY: usize = 8;

fn context(contexts: FieldContexts) -> TableContext {
    TableContext::new(contexts.kind, contexts.summary)
}

impl Codebook {
    /// About the most memory that the tables of [`to_bytes`](Self::to_bytes) and [`from_bytes`](Self::from_bytes) take for so
    /// many `entries`.
    #[doc(hidden)]
    pub fn table_memory(entries: usize) -> u64 {
        /// A context has a table of its own only if many fields use it.
        const BYTES_PER_ENTRY: u64 = 64;
        (FIELD_KINDS as u64 * FAMILIES[0].memory()).min(BYTES_PER_ENTRY * entries as u64)
    }

    /// Serialises the codebook. Its fields are entropy-coded, with a static table for each kind and summary.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut fields = TableEncoder::new(&FAMILIES);
        fields.reserve(USUAL_FIELDS_PER_ENTRY * self.len());
        self.write(|field, contexts| fields.put(context(contexts), field));
        fields.finish()
    }

    /// The inverse of [`to_bytes`](Self::to_bytes), for a text of `text_len` bytes. `max_entries` limits the
    /// number of symbols, and so the memory; `usize::MAX` allows any.
    ///
    /// # Errors
    /// As for [`read`](Self::read), or if `bytes` are cut short or hold more than `max_entries` symbols.
    pub fn from_bytes(bytes: &[u8], text_len: usize, max_entries: usize) -> Result<Self, Error> {
        let mut fields = CompactDecoder::new(&FAMILIES, bytes)
            .map_err(|_| Error::Malformed("section lengths that add up to more than its bytes"))?;
        Self::read_at_most(
            text_len,
            max_entries,
            #[inline(always)]
            |contexts| fields.get(context(contexts)),
        )
    }
}
