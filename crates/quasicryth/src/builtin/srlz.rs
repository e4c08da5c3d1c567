//! `srlz`: slabs of arrays in their own shape, and the bytes between them as metadata.

use qc_array::{Slab, block};

use super::ppm::Metadata;
use crate::Error;
use crate::method::{Codec, Coded, Method, Stream, Task};

pub(super) struct Srlz;

impl Codec for Srlz {
    fn name(&self) -> &str {
        Method::Srlz.name()
    }

    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let progress = |done| task.progress(done, stream.len());
        let coded = block::encode(stream.data(), stream.slabs, &Metadata::config(), &progress);
        coded.map(|(params, payload)| Coded { params, payload }).map_err(convert)
    }

    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        block::decode(params, payload, len, &Metadata::config(), &|done| task.progress(done, len))
            .map_err(convert)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        block::decoding_memory(params, len, &Metadata::config()).map_err(convert)
    }
}

pub(crate) fn encoding_memory(len: usize, slabs: &[Slab]) -> u64 {
    block::encoding_memory(len, slabs, &Metadata::config())
}

fn convert(error: qc_array::Error) -> Error {
    if error.is_out_of_memory() { Error::out_of_memory() } else { Error::damaged(error) }
}
