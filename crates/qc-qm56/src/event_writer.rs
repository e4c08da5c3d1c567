//! Encoding the event section.

use qc_ac::{AdaptiveModel, ArithmeticEncoder};
use qc_codebook::qm56::{COPY_LENGTHS, Codebooks, Event, Item, items};

use crate::models::{COMMON_WORDS, Models};

/// The stream, and how many of the events are in copies.
pub(crate) fn write(events: &[Event], codebooks: &Codebooks) -> (Vec<u8>, usize) {
    let mut writer = Writer { encoder: ArithmeticEncoder::new(), models: Models::new(codebooks) };
    let (mut position, mut copied) = (0, 0);
    // All matches are found before any is coded, so that the cache misses of the search overlap.
    for item in items(events).map(Packed::from).collect::<Vec<Packed>>() {
        writer.models.is_copy.encode(&mut writer.encoder, (item.distance > 0).into());
        let run = &events[position..][..item.len as usize];
        if item.distance > 0 {
            writer.copy(item.distance, run);
            copied += run.len();
        } else {
            writer.single(run[0]);
        }
        position += run.len();
    }
    (writer.encoder.finish(), copied)
}

/// An [`Item`] in 8 bytes instead of 24. A single event has distance 0.
struct Packed {
    distance: u32,
    len: u32,
}

impl From<Item> for Packed {
    fn from(item: Item) -> Self {
        match item {
            Item::Single(_) => Self { distance: 0, len: 1 },
            Item::Copy { distance, len } => Self { distance: distance as u32, len: len as u32 },
        }
    }
}

struct Writer {
    encoder: ArithmeticEncoder,
    models: Models,
}

impl Writer {
    fn single(&mut self, event: Event) {
        let Self { encoder, models } = self;
        let (level, rank) = (event.level(), models.rank_of(event));
        models.level().encode(encoder, level);
        if event != Event::ESCAPE {
            models.is_miss[level].encode(encoder, rank.is_none().into());
            match rank {
                Some(rank) => models.ranks[level].encode(encoder, rank),
                None => self.index(level, event.index().into()),
            }
        }
        self.models.update(event, rank);
    }

    fn index(&mut self, level: usize, index: usize) {
        let mut is_rare = false;
        if let Some(tier) = self.models.tier(level) {
            is_rare = index >= COMMON_WORDS;
            tier.encode(&mut self.encoder, is_rare.into());
        }
        self.models
            .index(level, is_rare)
            .encode(&mut self.encoder, index - usize::from(is_rare) * COMMON_WORDS);
    }

    fn copy(&mut self, distance: u32, run: &[Event]) {
        let Self { encoder, models } = self;
        let width = distance.ilog2() as usize;
        models.distance_width.encode(encoder, width);
        for bit in (0..width).rev() {
            models.distance_bit(bit).encode(encoder, distance as usize >> bit & 1);
        }
        models.copy_length.encode(encoder, run.len() - COPY_LENGTHS.start());
        run.iter().for_each(|&event| models.update(event, models.rank_of(event)));
    }
}
