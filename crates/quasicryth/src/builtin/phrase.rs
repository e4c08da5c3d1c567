//! `phrase`: a codebook of words and phrases, LZ77 over its symbols, and static entropy coding.

use qc_phrase::Units;

use crate::Error;
use crate::method::{Codec, Coded, Content, Method, Stream, Task};

pub(super) struct Phrase;

impl Codec for Phrase {
    fn name(&self) -> &str {
        Method::Phrase.name()
    }

    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let units = units(stream.content());
        let progress = |done, total| task.progress(done, total);
        let (params, payload) =
            qc_phrase::encode_parsed(stream.parse(units)?, units, task.level(), &progress);
        Ok(Coded { params, payload })
    }

    fn encoding_memory(&self, like: &Stream<'_>, len: usize, task: &Task<'_>) -> Result<u64, Error> {
        like.parse_memory(units(like.content()), len, |_, size| {
            qc_phrase::encoding_memory(size, task.level())
        })
    }

    fn decode(&self, params: &[u8], payload: &[u8], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        qc_phrase::decode(params, payload, len).map_err(convert)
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
