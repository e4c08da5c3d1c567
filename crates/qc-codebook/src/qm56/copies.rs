//! Greedy LZ77 over events.

use std::ops::RangeInclusive;

use super::Event;

/// How many events a copy can hold.
pub const COPY_LENGTHS: RangeInclusive<usize> = MIN_COPY..=u8::MAX as usize;

const MIN_COPY: usize = 3;

/// A copy this long ends the search.
const GOOD_COPY: usize = 16;

const MAX_BUCKET_BITS: u32 = 22;

/// The latest positions with one hash, newest first, each plus 1 so that 0 is empty.
type Bucket = [u32; 4];

/// What the event stream is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// One event.
    Single(Event),
    /// Events that repeat earlier ones.
    Copy {
        /// How many events back the source is.
        distance: usize,
        /// Within [`COPY_LENGTHS`].
        len: usize,
    },
}

/// `events`, of which there are fewer than 2^32, as single events and copies.
pub fn items(events: &[Event]) -> impl Iterator<Item = Item> {
    let bits = (events.len().max(1).ilog2() + 1).min(MAX_BUCKET_BITS);
    let mut buckets: Vec<Bucket> = vec![Bucket::default(); 1 << bits];
    let mut position = 0;
    std::iter::from_fn(move || {
        let single = Item::Single(*events.get(position)?);
        let found = events[position..].first_chunk().and_then(|prefix| {
            let bucket = &mut buckets[(hash(prefix) >> (u32::BITS - bits)) as usize];
            let candidates = *bucket;
            bucket.rotate_right(1);
            bucket[0] = position as u32 + 1;
            longest(events, position, candidates)
        });
        position += found.map_or(1, |(_, len)| len);
        Some(found.map_or(single, |(distance, len)| Item::Copy { distance, len }))
    })
}

fn hash(prefix: &[Event; MIN_COPY]) -> u32 {
    const GOLDEN: u32 = 0x9E37_79B1;
    let number = |event: &Event| (event.level() as u32) << u16::BITS | u32::from(event.index());
    prefix.iter().fold(0, |hash: u32, event| (hash.rotate_left(13) ^ number(event)).wrapping_mul(GOLDEN))
}

/// The distance and length of the best copy.
fn longest(events: &[Event], position: usize, candidates: Bucket) -> Option<(usize, usize)> {
    let mut best: Option<(usize, usize)> = None;
    for source in candidates.into_iter().map_while(|candidate| (candidate as usize).checked_sub(1)) {
        let distance = position - source;
        let pairs = events[source..]
            .iter()
            .zip(&events[position..])
            .take(distance.clamp(MIN_COPY, *COPY_LENGTHS.end()));
        let len = pairs.take_while(|(earlier, later)| earlier == later).count();
        if len > best.map_or(MIN_COPY - 1, |(_, len)| len) {
            best = Some((distance, len));
        }
        if len >= GOOD_COPY {
            break;
        }
    }
    best
}
