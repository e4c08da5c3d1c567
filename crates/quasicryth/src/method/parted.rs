//! A block in [parts](crate::parts): a recipe through PPM, and each stream through another method.

use qc_format::{MAX_BLOCK_BYTES, varint};

use super::{BlockCodec, Coded, Input, Sealed, Task, ppm, put_section, take_number, take_section};
use crate::Error;
use crate::parts::{Parts, STREAMS};
use crate::survey::{Content, survey};

/// The recipe is at most this many times the block, and so are the streams together.
const MAX_GROWTH: usize = 2;

/// Codes the streams with `codec`, unless one has outgrown a block.
pub(super) fn encode(
    codec: &dyn BlockCodec,
    parts: Parts,
    input: &Input<'_>,
    task: &Task<'_>,
) -> Result<Option<Coded>, Error> {
    let most = MAX_BLOCK_BYTES.min(MAX_GROWTH * input.data.len());
    let total: usize = parts.streams.iter().map(Vec::len).sum();
    if total.max(parts.recipe.len()) > most {
        return Ok(None);
    }
    let mut whole = Coded { params: Vec::new(), payload: Vec::new() };
    varint::write(&mut whole.params, parts.recipe.len() as u64);
    put_section(&mut whole.payload, &ppm::encode_aside(&parts.recipe)?);
    for (content, data) in STREAMS.into_iter().zip(parts.streams) {
        varint::write(&mut whole.params, data.len() as u64);
        if data.is_empty() {
            continue;
        }
        // Noise that repeats in short pieces can still shrink.
        let content = if content == Content::Incompressible { survey(&data) } else { content };
        let task = Task { simd: task.simd, meter: task.meter.piece(data.len(), total) };
        let coded = (content != Content::Incompressible)
            .then(|| codec.encode(&Input { data: &data, content, ..*input }, &task));
        let coded = coded
            .transpose()?
            .filter(|coded| coded.len() < data.len())
            .unwrap_or(Coded { params: Vec::new(), payload: data });
        task.meter.finish();
        put_section(&mut whole.params, &coded.params);
        put_section(&mut whole.payload, &coded.payload);
    }
    Ok(Some(whole))
}

/// The recipe's length, and each stream's length and parameters. A stream that has none is stored.
struct Contents<'header> {
    recipe_len: usize,
    streams: [(usize, &'header [u8]); STREAMS.len()],
}

impl<'header> Contents<'header> {
    fn read(mut params: &'header [u8], len: usize) -> Result<Self, Error> {
        let mut room = MAX_BLOCK_BYTES.min(MAX_GROWTH.saturating_mul(len));
        let mut contents = Self { recipe_len: take_number(&mut params, room)?, streams: Default::default() };
        for stream in &mut contents.streams {
            let len = take_number(&mut params, room)?;
            (*stream, room) = ((len, if len == 0 { &[] } else { take_section(&mut params)? }), room - len);
        }
        if params.is_empty() {
            Ok(contents)
        } else {
            Err(Error::damaged("a block has impossible parameters"))
        }
    }

    fn total(&self) -> usize {
        self.streams.iter().map(|(len, _)| len).sum()
    }
}

pub(super) fn decode(
    codec: &dyn BlockCodec,
    &Sealed { params, mut payload, len }: &Sealed<'_>,
    task: &Task<'_>,
) -> Result<Vec<u8>, Error> {
    let contents = Contents::read(params, len)?;
    let mut parts = Parts {
        recipe: ppm::decode_aside(take_section(&mut payload)?, contents.recipe_len)?,
        ..Parts::default()
    };
    for (stream, (len, params)) in
        parts.streams.iter_mut().zip(contents.streams).filter(|(_, (len, _))| *len > 0)
    {
        let task = Task { simd: task.simd, meter: task.meter.piece(len, contents.total()) };
        let payload = take_section(&mut payload)?;
        *stream = if params.is_empty() {
            payload.to_vec()
        } else {
            codec.decode(&Sealed { params, payload, len }, &task)?
        };
        if stream.len() != len {
            return Err(Error::damaged("a stream has another length than it says"));
        }
        task.meter.finish();
    }
    parts.join(len)
}

pub(super) fn decoding_memory(codec: &dyn BlockCodec, params: &[u8], len: usize) -> Result<u64, Error> {
    let contents = Contents::read(params, len)?;
    let mut working = ppm::aside_memory(contents.recipe_len);
    for (len, params) in contents.streams.into_iter().filter(|(_, params)| !params.is_empty()) {
        working = working.max(codec.decoding_memory(params, len)?);
    }
    Ok(working + (contents.recipe_len + contents.total()) as u64)
}
