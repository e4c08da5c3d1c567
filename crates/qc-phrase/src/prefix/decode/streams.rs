//! The items and the distances of a part, a chunk at a time.

use qc_ac::Instructions;
use qc_ac::field::check;
use qc_ac::prefix::{Alphabet, CHUNK_VALUES, NarrowDecoder, WideDecoder};
use wide::i32x4;

use crate::Error;
use crate::prefix::part::Header;
use crate::prefix::values::{self, FIRST_LITERAL};

/// Items are searched for copies this many at a time.
const SEARCHED_ITEMS: usize = u64::BITS as usize;
/// The places of copies are written this many at a time, to save branches. Any excess is ignored.
const LISTED_PLACES: usize = 8;

pub(super) struct Streams<'payload> {
    item_decoder: NarrowDecoder<'payload>,
    distance_decoder: WideDecoder<'payload>,
    items: Vec<u32>,
    places: Vec<u16>,
    distances: Vec<u32>,
    /// The part of `distances` that has been decoded and not used.
    ready: std::ops::Range<usize>,
    instructions: Instructions,
}

#[derive(Clone, Copy)]
pub(super) struct Chunk<'streams> {
    pub(super) items: &'streams [u32],
    /// The items followed by arbitrary padding, for reading in whole vectors.
    pub(super) padded_items: &'streams [u32],
    /// Where the copies are among the items.
    pub(super) places: &'streams [u16],
    /// At least one distance for each copy. Any beyond the stream's end are arbitrary, and
    /// [`Streams::consume`] fails if they were used.
    pub(super) distances: &'streams [u32],
}

impl<'payload> Streams<'payload> {
    pub(super) fn new(
        payload: &mut &'payload [u8],
        items: &Alphabet,
        header: &Header,
        instructions: Instructions,
    ) -> Result<Self, Error> {
        let room = header.items.min(CHUNK_VALUES) + SEARCHED_ITEMS;
        Ok(Self {
            item_decoder: NarrowDecoder::new(payload, items, header.items, instructions)?,
            distance_decoder: WideDecoder::new(
                payload,
                values::distances(header.grain),
                header.distances,
                instructions,
            )?,
            items: vec![0; room],
            places: vec![0; room],
            distances: vec![0; room + header.distances.min(CHUNK_VALUES)],
            ready: 0..0,
            instructions,
        })
    }

    pub(super) fn next(&mut self) -> Option<Chunk<'_>> {
        let len = self.item_decoder.read_chunk(&mut self.items);
        let copies = self.instructions.run(
            #[inline(always)]
            || find_copies(&self.items, len, &mut self.places),
        );
        if self.ready.len() < copies {
            self.distances.copy_within(self.ready.clone(), 0);
            let left = self.ready.len();
            self.ready = 0..left + self.distance_decoder.read_chunk(&mut self.distances[left..]);
        }
        (len > 0).then(|| Chunk {
            items: &self.items[..len],
            padded_items: &self.items,
            places: &self.places[..copies],
            distances: &self.distances[self.ready.start..],
        })
    }

    /// Passes over the distances that a chunk has `used`.
    #[inline(always)]
    pub(super) fn consume(&mut self, used: usize) -> Result<(), Error> {
        self.ready.start += check("number of new distances", used as u64, 0..=self.ready.len())?;
        Ok(())
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        check("number of unused distances", self.ready.len() as u64, 0..=0)?;
        self.item_decoder.finish()?;
        Ok(self.distance_decoder.finish()?)
    }
}

/// Lists the places of the copies among the first `len` items, and returns their number.
#[inline(always)]
fn find_copies(items: &[u32], len: usize, places: &mut [u16]) -> usize {
    let mut copies = 0;
    for (first, items) in (0..len).step_by(SEARCHED_ITEMS).zip(items.as_chunks::<SEARCHED_ITEMS>().0) {
        let mut found = 0_u64;
        for (at, &four) in items.as_chunks::<4>().0.iter().enumerate() {
            let is_copy = bytemuck::cast::<_, i32x4>(four).simd_lt(i32x4::splat(FIRST_LITERAL as i32));
            found |= u64::from(is_copy.to_bitmask()) << (four.len() * at);
        }
        found &= u64::MAX >> (first + SEARCHED_ITEMS).saturating_sub(len);
        let mut listed = copies;
        copies += found.count_ones() as usize;
        while found != 0 {
            for place in &mut places[listed..listed + LISTED_PLACES] {
                *place = first as u16 + found.trailing_zeros() as u16;
                found &= found.wrapping_sub(1);
            }
            listed += LISTED_PLACES;
        }
    }
    copies
}
