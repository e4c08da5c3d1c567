//! Decoding the event section.

use qc_ac::{AdaptiveModel, ArithmeticDecoder};
use qc_codebook::qm56::{COPY_LENGTHS, Codebooks, Event};
use qc_format::qm56::Header;

use crate::error::Error;
use crate::models::{COMMON_WORDS, Models};

/// Text lengths are summed for this many events at a time, in a separate loop whose cache misses overlap.
const BATCH_EVENTS: usize = 1 << 16;

/// A stream's events, with their totals.
#[derive(Default)]
pub(crate) struct Events {
    pub(crate) list: Vec<Event>,
    words: u64,
    pub(crate) escapes: u64,
    /// The bytes of text that come from the codebooks, which is all but the escaped words.
    pub(crate) entry_bytes: u64,
}

/// Allocates only for events already decoded, and stops within a batch of passing the end of the stream
/// or a total in the header. So a false header cannot cause a large allocation.
pub(crate) fn read(
    stream: &[u8],
    codebooks: &Codebooks,
    header: &Header,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Events, Error> {
    let mut reader = Reader {
        decoder: ArithmeticDecoder::new(stream),
        models: Models::new(codebooks),
        events: Events::default(),
    };
    while reader.events.words < header.words.into() {
        let counted = reader.events.list.len();
        reader
            .events
            .list
            .try_reserve(BATCH_EVENTS + COPY_LENGTHS.end())
            .map_err(|_| Error::out_of_memory())?;
        while reader.events.list.len() < counted + BATCH_EVENTS && reader.events.words < header.words.into() {
            let is_copy = reader.models.is_copy.decode(&mut reader.decoder) == 1;
            if is_copy { reader.copy() } else { reader.single() }?;
        }
        reader.decoder.check().map_err(|_| Error::overrun("event", stream))?;
        let Events { list, words, escapes, entry_bytes } = &mut reader.events;
        for &event in &list[counted..] {
            *escapes += u64::from(event == Event::ESCAPE);
            *entry_bytes += u64::from(codebooks.text_len(event).unwrap_or(0));
        }
        if *words > header.words.into() {
            return Err(Error::damaged(format_args!(
                "the events give {words} words, more than the header's word count of {}",
                header.words
            )));
        }
        if *entry_bytes > header.original_len {
            return Err(Error::damaged(format_args!(
                "the events give {entry_bytes} bytes, more than the original length of {}",
                header.original_len
            )));
        }
        progress(*words as usize, header.words as usize);
    }
    Ok(reader.events)
}

struct Reader<'archive> {
    decoder: ArithmeticDecoder<'archive>,
    models: Models,
    events: Events,
}

impl Reader<'_> {
    #[inline(always)]
    fn single(&mut self) -> Result<(), Error> {
        let Self { decoder, models, .. } = self;
        let level = models.level().decode(decoder);
        let (event, rank) = if level == Event::ESCAPE.level() {
            (Event::ESCAPE, Some(0))
        } else if models.entries[level] == 0 {
            return Err(empty_level(level));
        } else if models.is_miss[level].decode(decoder) == 0 {
            let rank = models.ranks[level].decode(decoder);
            let recent = &models.recent[level];
            (
                Event::new(level, recent.get(rank).ok_or_else(|| bad_rank(level, rank, recent.len()))?),
                Some(rank),
            )
        } else {
            let is_rare = models.tier(level).is_some_and(|tier| tier.decode(decoder) == 1);
            let index = models.index(level, is_rare).decode(decoder) + usize::from(is_rare) * COMMON_WORDS;
            let event = Event::new(level, index as u16);
            (event, models.rank_of(event))
        };
        self.push(event, rank);
        Ok(())
    }

    #[inline(always)]
    fn copy(&mut self) -> Result<(), Error> {
        let Self { decoder, models, .. } = self;
        let width = models.distance_width.decode(decoder);
        let distance = (0..width)
            .rev()
            .fold(1, |distance, bit| distance << 1 | models.distance_bit(bit).decode(decoder));
        let len = models.copy_length.decode(decoder) + COPY_LENGTHS.start();
        let decoded = self.events.list.len();
        let source = decoded.checked_sub(distance).ok_or_else(|| bad_distance(distance, decoded))?;
        for at in source..source + len {
            let event = self.events.list[at];
            self.push(event, self.models.rank_of(event));
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, event: Event, rank: Option<usize>) {
        self.models.update(event, rank);
        self.events.list.push(event);
        self.events.words += event.words() as u64;
    }
}

#[cold]
fn empty_level(level: usize) -> Error {
    Error::damaged(format_args!("an event has level {level}, whose codebook has 0 entries"))
}

#[cold]
fn bad_rank(level: usize, rank: usize, len: usize) -> Error {
    Error::damaged(format_args!(
        "an event has recency rank {rank}, but the list of level {level} has {len} entries"
    ))
}

#[cold]
fn bad_distance(distance: usize, decoded: usize) -> Error {
    Error::damaged(format_args!("a copy has distance {distance}, but only {decoded} events precede it"))
}
