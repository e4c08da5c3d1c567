//! `mix`: a codebook, then its symbols through a context-mixing model.

use qc_mix::Backend;
use qc_mix::block::{self, Preset};

use crate::Error;
use crate::method::{Codec, Coded, Content, Method, Stream, Task};

pub(super) struct Mix;

impl Codec for Mix {
    fn name(&self) -> &str {
        Method::Mix.name()
    }

    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let preset = preset(stream.content());
        let (parse, progress) = (stream.parse(preset.units())?, |done, total| task.progress(done, total));
        let (params, payload) =
            block::encode(parse, preset, task.level(), backend(task), &progress).map_err(convert)?;
        Ok(Coded { params, payload })
    }

    fn encoding_memory(&self, like: &Stream<'_>, len: usize, task: &Task<'_>) -> Result<u64, Error> {
        let preset = preset(like.content());
        like.parse_memory(preset.units(), len, |parse, size| {
            block::encoding_memory(size, &parse.codebook, preset, task.level())
        })
    }

    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        block::decode(params, payload, len, backend(task), &|done, total| task.progress(done, total))
            .map_err(convert)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        block::decoding_memory(params, len).map_err(convert)
    }
}

fn preset(content: Content) -> Preset {
    match content {
        Content::Text => Preset::Words,
        Content::Rows => Preset::Rows,
        Content::Keys => Preset::Keys,
        Content::Short => Preset::FixedBytes,
        Content::Bases => Preset::Bases,
        Content::Code => Preset::Code,
        Content::Table => Preset::Table,
        _ => Preset::Bytes,
    }
}

fn backend(task: &Task<'_>) -> Backend {
    if task.simd() { Backend::Fastest } else { Backend::Narrow }
}

fn convert(error: block::Error) -> Error {
    Error::from_engine(error, block::Error::OutOfMemory)
}
