//! `segments`: copies, UTF-16, UTF-32, base64, hex and DNA taken out, and the rest sorted into text, binary and noise.

use qc_format::field::check;
use qc_transform::{Dna, Kind, Survey};

use crate::Error;
use crate::method::{Content, Fit, Method, Split, Stream, Task, Transform};

/// A stream stays whole unless at least one byte in this many would be treated differently.
const MAX_RARITY: u64 = 64;

const STREAMS: [&str; 1 + Kind::EVERY.len()] = ["recipe", "text", "binary", "noise", "bases"];

pub(super) struct Segments;

impl Transform for Segments {
    fn name(&self) -> &str {
        "segments"
    }

    fn stream_names(&self) -> &[&str] {
        &STREAMS
    }

    /// No sample could show long repeats or the changes of kind, so there is no trial.
    fn fit(&self, _: &Stream<'_>, _: &Task<'_>) -> Fit {
        Fit::Yes
    }

    fn split(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Split>, Error> {
        // `mix` can follow a repeat across a mutation, but only if each base has a byte of its own.
        let dna = if task.method() == Method::Mix { Dna::Unpacked } else { Dna::Packed };
        let far = task.seeks_far_repeats.then(|| Survey::with_far_repeats(stream.data()));
        let (survey, is_code) = (far.as_ref().unwrap_or(stream.survey()), stream.content == Content::Code);
        // Addresses can be mistaken for text or noise, so only copies are taken out of machine code.
        let segments = match is_code {
            true => qc_transform::Segments::copies(stream.data(), survey),
            false => qc_transform::Segments::find(stream.data(), survey, dna),
        };
        if MAX_RARITY * (segments.special_bytes() as u64) < stream.len() as u64 {
            return Ok(None);
        }
        let (recipe, sorted) = segments.split();
        // Each piece of noise was judged alone. Together they may repeat, so the stream is surveyed again.
        let content = |kind: Kind| match kind {
            _ if is_code => Content::Code,
            Kind::Noise => Content::Unknown,
            _ => Content::of(kind),
        };
        let mut streams = vec![Stream::new(recipe, Content::Metadata)];
        streams
            .extend(sorted.into_iter().zip(Kind::EVERY).map(|(data, kind)| Stream::new(data, content(kind))));
        streams.truncate(streams.iter().rposition(|stream| stream.len() > 0).unwrap_or(0).max(1) + 1);
        Ok(Some(Split { params: Vec::new(), streams }))
    }

    fn join(&self, _: &[u8], streams: &[&[u8]], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        check("number of streams", streams.len() as u64, 2..=STREAMS.len()).map_err(Error::damaged)?;
        let sorted = std::array::from_fn(|kind| streams.get(1 + kind).copied().unwrap_or_default());
        qc_transform::join(streams[0], sorted, len).map_err(Error::from_transform)
    }
}
