//! Parts whose places are known, for decoding any selection of them.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use qc_format::{Place, qm56};

use crate::part::Part;
use crate::pipeline::Pipeline;
use crate::{Error, Options};

#[derive(Clone, Copy)]
pub(crate) enum Source {
    Block(Place),
    Qm56 { position: u64 },
}

/// A stretch of the contents, and the part that holds it.
#[derive(Clone)]
pub(crate) struct Span {
    pub(crate) contents: Range<u64>,
    pub(crate) source: Source,
}

impl Span {
    /// Reads the part's header, and leaves `input` at its body.
    fn open(&self, mut input: impl Read + Seek, options: &Options) -> Result<(Part, u64), Error> {
        let part = match self.source {
            Source::Block(place) => place.read_header(input).map(Part::Block),
            Source::Qm56 { position } => {
                input.seek(SeekFrom::Start(position))?;
                qm56::Header::read(input).map(|(header, lengths)| Part::Qm56(header, lengths))
            }
        };
        let part = part.map_err(Error::from_format)?;
        if part.original_len() != self.contents.end - self.contents.start {
            return Err(Error::damaged("a block has changed its length"));
        }
        let memory = part.memory()?;
        options.afford(memory)?;
        Ok((part, memory))
    }
}

/// Decodes `spans` on several threads, and hands each with its outcome to `deliver`, in order.
pub(crate) fn decode(
    mut input: impl Read + Seek,
    spans: &[Span],
    options: &Options,
    mut deliver: impl FnMut(&Span, Result<Vec<u8>, Error>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut pipeline: Pipeline<(usize, Result<Vec<u8>, Error>)> = Pipeline::new(options);
    for (number, span) in spans.iter().enumerate() {
        let opened = span.open(&mut input, options);
        let memory = opened.as_ref().map_or(0, |&(_, memory)| memory);
        while !pipeline.has_room(memory)
            && let Some((oldest, outcome)) = pipeline.take()
        {
            deliver(&spans[oldest], outcome)?;
        }
        let is_quick = spans.len() == 1 || opened.as_ref().is_ok_and(|(part, _)| part.is_small());
        let loaded = opened.and_then(|(part, _)| Ok((part.len(), part.load(&mut input)?)));
        let options = options.clone();
        let job = move || (number, loaded.and_then(|(input_bytes, decode)| decode(&options, input_bytes)));
        if is_quick { pipeline.run(memory, job) } else { pipeline.spawn(memory, job) }
    }
    std::iter::from_fn(|| pipeline.take()).try_for_each(|(oldest, outcome)| deliver(&spans[oldest], outcome))
}
