//! Entries whose places are known, for decoding any selection of them.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use qc_format::{Place, piece, qm56};

use super::entry::{Entry, Header, in_block};
use super::pipeline::Pipeline;
use super::sections::BlockKey;
use crate::{Error, Options};

#[derive(Clone, Copy)]
pub(super) enum Source {
    Block(Place),
    Qm56 { position: u64 },
}

impl Source {
    /// The source of `entry`, in an archive that begins at `start` in the input.
    pub(super) fn of(entry: &Entry, start: u64) -> Self {
        let position = start + entry.position;
        entry
            .block_header()
            .map_or(Self::Qm56 { position }, |header| Self::Block(Place::of(header, position)))
    }

    /// The position of its header in the input.
    pub(super) fn position(self) -> u64 {
        match self {
            Self::Block(place) => place.position,
            Self::Qm56 { position } => position,
        }
    }
}

/// A stretch of the contents, and the entry that holds it.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) contents: Range<u64>,
    pub(super) source: Source,
}

impl Span {
    /// Whether a block holds it. The alternative is a QM56 archive, which no index covers.
    pub(super) fn is_block(&self) -> bool {
        matches!(self.source, Source::Block(_))
    }

    /// Reads the entry's header, and leaves `input` at its body. Returns the entry and the memory that
    /// decoding it needs.
    pub(super) fn open(&self, mut input: impl Read + Seek, options: &Options) -> Result<(Entry, u64), Error> {
        let (position, header) = match self.source {
            Source::Block(place) => {
                let of = |header: qc_format::BlockHeader| {
                    if header.method == piece::METHOD {
                        Header::Pieces(header, place)
                    } else {
                        Header::Block(header)
                    }
                };
                (place.position, place.read_header(input).map(of))
            }
            Source::Qm56 { position } => {
                input.seek(SeekFrom::Start(position))?;
                (position, qm56::Header::read(input).map(|(header, lengths)| Header::Qm56(header, lengths)))
            }
        };
        let entry =
            Entry { position, header: header.map_err(Error::from_format).map_err(in_block(position))? };
        let (len, expected) = (entry.original_len(), self.contents.end - self.contents.start);
        if len != expected {
            let reason = format!("the original length is {len}, but was {expected} when first read");
            return Err(in_block(position)(Error::Damaged(reason)));
        }
        let memory = entry.memory(options)?;
        options.check_memory(memory)?;
        Ok((entry, memory))
    }

    /// Its contents, decoded on this thread.
    pub(super) fn decode(&self, mut input: impl Read + Seek, options: &Options) -> Result<Vec<u8>, Error> {
        let (entry, body) = self.open(&mut input, options)?.0.with_body(input)?;
        entry.decode(body, options, entry.len())
    }

    /// `None` for QM56, and until the checksum is known.
    pub(super) fn key(&self) -> Option<BlockKey> {
        if let Source::Block(place) = &self.source { BlockKey::of(place) } else { None }
    }

    /// Reads the checksum from the block's headers if it is not known. The end record of a frame with only
    /// one block does not list it.
    pub(super) fn learn_checksum(&mut self, input: impl Read + Seek) -> Result<(), Error> {
        if let Source::Block(place @ Place { checksum: None, .. }) = &mut self.source {
            *place =
                place.with_checksum(input).map_err(Error::from_format).map_err(in_block(place.position))?;
        }
        Ok(())
    }
}

/// Decodes `spans` on several threads, and hands each with its outcome to `deliver`, in order.
pub(super) fn decode(
    input: impl Read + Seek,
    spans: &[Span],
    options: &Options,
    deliver: impl FnMut(&Span, Result<Vec<u8>, Error>) -> Result<(), Error>,
) -> Result<(), Error> {
    process(input, spans, options, |entry, body, options| entry.decode(body, options, entry.len()), deliver)
}

/// Like [`decode`], but runs `work` on each entry and its body instead of decoding.
pub(super) fn process<T: Send + 'static>(
    mut input: impl Read + Seek,
    spans: &[Span],
    options: &Options,
    work: fn(&Entry, Vec<u8>, &Options) -> Result<T, Error>,
    mut deliver: impl FnMut(&Span, Result<T, Error>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut pipeline, mut delivered) = (Pipeline::new(options), spans.iter());
    for span in spans {
        let opened = span.open(&mut input, options);
        let memory = opened.as_ref().map_or(0, |&(_, memory)| memory);
        while !pipeline.has_room(memory)
            && let Some((outcome, oldest)) = pipeline.take().zip(delivered.next())
        {
            deliver(oldest, outcome)?;
        }
        let is_quick = spans.len() == 1 || opened.as_ref().is_ok_and(|(entry, _)| entry.is_small());
        let loaded = opened.and_then(|(entry, _)| entry.with_body(&mut input));
        let job = move |options: &Options| loaded.and_then(|(entry, body)| work(&entry, body, options));
        if is_quick { pipeline.run(memory, job) } else { pipeline.spawn(memory, job) }
    }
    std::iter::from_fn(|| pipeline.take())
        .zip(delivered)
        .try_for_each(|(outcome, oldest)| deliver(oldest, outcome))
}
