//! Fills the gaps that copies have left among the words of a text.

use std::hint::select_unpredictable as select;

use qc_ac::Instructions;
use qc_ac::memory::prefetch;
use qc_ac::prefix::CHUNK_VALUES;

use super::streams::Chunk;
use super::{BEFORE_START, repeat};
use crate::Error;
use crate::prefix::part::Header;
use crate::prefix::values::{HISTORY_ITEMS, MAX_ITEM_DISTANCE, SAME_DISTANCE, kind_and_len};

const VECTOR_BYTES: usize = 32;

/// A copy that has yet to be made. [`list`] sets `to` and `distance` to the history indices of the copy and
/// of its source. [`locate`] then turns them into a position and a distance in bytes.
#[derive(Clone, Copy, Default)]
struct Move {
    to: u32,
    distance: u32,
    value: u32,
}

pub(super) struct Gaps {
    /// The distance of the latest copy, in bytes.
    distance: u32,
    moves: Vec<Move>,
    /// The number of `moves` that belong to the current chunk.
    len: usize,
    instructions: Instructions,
}

impl Gaps {
    pub(super) fn new(header: &Header, instructions: Instructions) -> Self {
        Self {
            distance: 1,
            moves: vec![Move::default(); header.items.min(CHUNK_VALUES)],
            len: 0,
            instructions,
        }
    }

    /// Lists the copies of `chunk`, before its literals are written. Returns how many distances they use.
    ///
    /// `history` is a ring buffer with the starts of the `done` items before the chunk.
    pub(super) fn list(&mut self, chunk: Chunk<'_>, history: &[u32], done: usize) -> usize {
        self.len = chunk.places.len();
        self.instructions.run(
            #[inline(always)]
            || list(chunk, history, done, &mut self.moves),
        )
    }

    /// Makes the listed copies. The chunk's items must already be in `history`, and must end within the text.
    pub(super) fn fill(&mut self, history: &[u32], room: &mut [u8]) -> Result<(), Error> {
        let (moves, distance) = (&mut self.moves[..self.len], self.distance);
        self.distance = self.instructions.run(
            #[inline(always)]
            || locate(moves, history, distance, room),
        );
        self.instructions.run(
            #[inline(always)]
            || copy_all(moves, room),
        )
    }
}

/// Fills `moves` with the copies of `chunk`, and returns how many distances they use.
///
/// This, [`locate`] and [`copy_all`] are separate loops. Each prefetches the memory that the next will read,
/// so that the cache misses overlap.
#[inline(always)]
fn list(chunk: Chunk<'_>, history: &[u32], done: usize, moves: &mut [Move]) -> usize {
    let mut used = 0;
    for (each, place) in moves.iter_mut().zip(chunk.places.iter().map(|&place| usize::from(place))) {
        let (value, item, distance) = (chunk.items[place], done + place, chunk.distances[used] as usize);
        // An invalid distance becomes 0. That makes the copy its own source, which `copy_all` refuses.
        let source = (item - select(distance <= item.min(MAX_ITEM_DISTANCE), distance, 0)) % HISTORY_ITEMS;
        prefetch(history.as_ptr().wrapping_add(source));
        *each = Move { to: (item % HISTORY_ITEMS) as u32, distance: source as u32, value };
        used += usize::from(kind_and_len(value).0 & SAME_DISTANCE == 0);
    }
    used
}

/// Turns the history indices of `moves` into positions and distances in bytes. `distance` is that of the copy
/// before them. Returns the distance of the last copy.
#[inline(always)]
fn locate(moves: &mut [Move], history: &[u32], mut distance: u32, text: &[u8]) -> u32 {
    for each in moves {
        let (to, from) = (history[each.to as usize], history[each.distance as usize]);
        distance = select(kind_and_len(each.value).0 & SAME_DISTANCE == 0, to.wrapping_sub(from), distance);
        prefetch(text.as_ptr().wrapping_add(to.wrapping_sub(distance) as usize));
        (each.to, each.distance) = (to, distance);
    }
    distance
}

#[inline(always)]
fn copy_all(moves: &[Move], room: &mut [u8]) -> Result<(), Error> {
    for &Move { to, distance, value } in moves {
        if distance.wrapping_sub(1) >= to {
            return Err(BEFORE_START);
        }
        let (to, distance, len) = (to as usize, distance as usize, kind_and_len(value).1 as usize);
        copy(&mut room[to - distance..to + len + VECTOR_BYTES], distance, len);
    }
    Ok(())
}

/// Copies `len` bytes from the start of `text` to `distance` further on. It copies whole vectors, which may
/// overwrite bytes after the copy, and then restores those. So `text` must end one vector after the copy.
#[inline(always)]
fn copy(text: &mut [u8], distance: usize, len: usize) {
    if distance < VECTOR_BYTES.min(len) {
        return repeat(&mut text[..distance + len], distance);
    }
    let vector = |text: &[u8], at: usize| {
        <[u8; VECTOR_BYTES]>::try_from(&text[at..at + VECTOR_BYTES]).expect("a vector")
    };
    let (after, mut done) = (vector(text, distance + len), 0);
    loop {
        let bytes = vector(text, done);
        text[distance + done..distance + done + VECTOR_BYTES].copy_from_slice(&bytes);
        done += VECTOR_BYTES;
        if done >= len {
            break;
        }
    }
    text[distance + len..].copy_from_slice(&after);
}
