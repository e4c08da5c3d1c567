//! The event stream to events.

use qc_ac::{AdaptiveModel, NarrowDecoder};
use qc_codebook::qm56::{COPY_LENGTHS, Codebooks, Event};
use qc_format::qm56::Header;

use super::models::{COMMON_WORDS, Models};
use crate::Error;
use crate::method::Meter;

/// Events are measured this many at a time, apart from the decoding, so that the cache misses overlap.
const BATCH_EVENTS: usize = 1 << 16;

/// A stream's events, with what they add up to.
#[derive(Default)]
pub(super) struct Events {
    pub(super) list: Vec<Event>,
    words: u64,
    pub(super) escapes: u64,
    /// The bytes of all but the escapes.
    pub(super) entry_bytes: u64,
}

/// Memory grows only with what has been decoded, and decoding stops where the stream or the header's totals do.
pub(super) fn read(
    stream: &[u8],
    codebooks: &Codebooks,
    header: &Header,
    meter: &Meter<'_>,
) -> Result<Events, Error> {
    let mut reader = Reader {
        decoder: NarrowDecoder::new(stream),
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
            if is_copy { reader.copy() } else { reader.single() }.map_err(Error::damaged)?;
        }
        reader.decoder.check().map_err(Error::damaged)?;
        let Events { list, words, escapes, entry_bytes } = &mut reader.events;
        for &event in &list[counted..] {
            *escapes += u64::from(event == Event::ESCAPE);
            *entry_bytes += u64::from(codebooks.text_len(event).unwrap_or(0));
        }
        if *words > header.words.into() || *entry_bytes > header.original_len {
            return Err(Error::damaged("the events overshoot the announced length"));
        }
        meter.reach(*words as usize, header.words as usize);
    }
    Ok(reader.events)
}

struct Reader<'archive> {
    decoder: NarrowDecoder<'archive>,
    models: Models,
    events: Events,
}

impl Reader<'_> {
    #[inline(always)]
    fn single(&mut self) -> Result<(), &'static str> {
        let Self { decoder, models, .. } = self;
        let level = models.level().decode(decoder);
        let (event, rank) = if level == Event::ESCAPE.level() {
            (Event::ESCAPE, Some(0))
        } else if models.entries[level] == 0 {
            return Err("an event is at a level with no entries");
        } else if models.is_miss[level].decode(decoder) == 0 {
            let rank = models.ranks[level].decode(decoder);
            (
                Event::new(level, models.recent[level].get(rank).ok_or("a rank is beyond its recency list")?),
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
    fn copy(&mut self) -> Result<(), &'static str> {
        let Self { decoder, models, .. } = self;
        let width = models.distance_width.decode(decoder);
        let distance = (0..width)
            .rev()
            .fold(1, |distance, bit| distance << 1 | models.distance_bit(bit).decode(decoder));
        let len = models.copy_length.decode(decoder) + COPY_LENGTHS.start();
        let source = self
            .events
            .list
            .len()
            .checked_sub(distance)
            .ok_or("a copy reaches back before the first event")?;
        for at in source..source + len {
            let event = self.events.list[at];
            self.push(event, self.models.rank_of(event));
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, event: Event, rank: Option<usize>) {
        self.models.note(event, rank);
        self.events.list.push(event);
        self.events.words += event.words() as u64;
    }
}
