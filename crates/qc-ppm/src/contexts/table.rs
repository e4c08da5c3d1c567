//! The contexts of one order: a hash table whose slots a caller can hold on to from lookup to update.

use std::hash::{BuildHasher, RandomState};

use bytemuck::{Pod, Zeroable};

use super::cache::prefetch;
use crate::Error;

const FIRST_BITS: u32 = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    key: u64,
    /// The first is 0 only in a vacant slot.
    pub(super) words: [u32; 2],
}

pub(super) struct Table {
    /// A power of two, at most half occupied.
    pub(super) slots: Vec<Slot>,
    occupied: usize,
    /// Random, so that no input can be made to collide. It has no effect on predictions.
    seed: u64,
}

impl Table {
    pub(super) fn new() -> Self {
        Self {
            slots: vec![Slot::zeroed(); 1 << FIRST_BITS],
            occupied: 0,
            seed: RandomState::new().hash_one(0),
        }
    }

    #[inline(always)]
    pub(super) fn home(&self, key: u64) -> usize {
        const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
        let mixed = (key ^ self.seed).wrapping_mul(GOLDEN);
        // The top bits, so that growing moves slots in order.
        ((mixed ^ mixed >> u32::BITS).wrapping_mul(GOLDEN) >> (u64::BITS - self.slots.len().trailing_zeros()))
            as usize
    }

    /// Starts loading the slot of `key`.
    #[inline(always)]
    pub(super) fn warm(&self, key: u64) {
        prefetch(&self.slots[self.home(key)]);
    }

    /// The place of `key`, or the vacant one where it belongs.
    #[inline(always)]
    pub(super) fn find(&self, key: u64) -> usize {
        let mut place = self.home(key);
        while self.slots[place].key != key && self.slots[place].words[0] != 0 {
            place = (place + 1) & (self.slots.len() - 1);
        }
        place
    }

    /// Fills the vacant `place` that [`find`](Self::find) gave, after which all places are stale.
    #[inline(always)]
    pub(super) fn insert(&mut self, place: usize, key: u64, words: [u32; 2]) -> Result<(), Error> {
        self.slots[place] = Slot { key, words };
        self.occupied += 1;
        if 2 * self.occupied > self.slots.len() { self.grow() } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Error> {
        let larger = bytemuck::try_zeroed_vec(2 * self.slots.len()).map_err(|()| Error::OutOfMemory)?;
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.words[0] != 0) {
            let place = self.find(slot.key);
            self.slots[place] = slot;
        }
        Ok(())
    }
}
