//! `phrase`: a codebook of words and phrases, copies, and static entropy coding.

use qc_phrase::Units;

use crate::Error;
use crate::method::{Codec, Coded, Content, Method, Stream, Task};

pub(super) struct Phrase;

impl Codec for Phrase {
    fn name(&self) -> &str {
        Method::Phrase.name()
    }

    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let progress = |done, total| task.progress(done, total);
        let coded = qc_phrase::encode_with(
            stream.data(),
            units(stream.content()),
            task.level(),
            task.simd(),
            &progress,
        );
        coded.map(|(params, payload)| Coded { params, payload }).map_err(convert)
    }

    fn encoding_memory(&self, like: &Stream<'_>, len: usize, task: &Task<'_>) -> Result<u64, Error> {
        let units = units(like.content());
        let memory = like
            .parse_memory(units, len, |_, size| qc_phrase::encoding_memory(len, units, size, task.level()));
        like.forget_words();
        memory
    }

    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        qc_phrase::decode_with(params, payload, len, task.simd()).map_err(convert)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        Ok(qc_phrase::decoding_memory(params, len))
    }
}

fn units(content: Content) -> Units {
    match content {
        Content::Text | Content::Rows => Units::Words,
        Content::Short => Units::FixedBytes,
        _ => Units::Bytes,
    }
}

fn convert(error: qc_phrase::Error) -> Error {
    Error::from_engine(error, qc_phrase::Error::OutOfMemory)
}
