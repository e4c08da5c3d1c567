//! An open-addressing hash table for the contexts of one order. It exposes slot indices, so that an update
//! need not repeat the lookup.

use std::hash::{BuildHasher, RandomState};

use bytemuck::{Pod, Zeroable};
use qc_ac::memory::prefetch;

use crate::Error;

const INITIAL_BITS: u32 = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    key: u64,
    /// Two entries, or a list in the arena. The first word is 0 only in a vacant slot.
    pub(super) words: [u32; 2],
}

pub(super) struct Table {
    /// The length is a power of two, and at most half the slots are occupied.
    pub(super) slots: Vec<Slot>,
    occupied: usize,
    /// Random, so that crafted input cannot force collisions. It has no effect on predictions.
    seed: u64,
}

impl Table {
    pub(super) fn new() -> Self {
        Self {
            slots: vec![Slot::zeroed(); 1 << INITIAL_BITS],
            occupied: 0,
            seed: RandomState::new().hash_one(0),
        }
    }

    #[inline(always)]
    pub(super) fn home(&self, key: u64) -> usize {
        const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
        let mixed = (key ^ self.seed).wrapping_mul(GOLDEN);
        // Uses the top bits, so that rehashing writes the larger table sequentially.
        ((mixed ^ mixed >> u32::BITS).wrapping_mul(GOLDEN) >> (u64::BITS - self.slots.len().trailing_zeros()))
            as usize
    }

    /// Starts loading the slot of `key`.
    #[inline(always)]
    pub(super) fn prefetch_slot(&self, key: u64) {
        prefetch(&self.slots[self.home(key)]);
    }

    /// The index of the slot that holds `key`, or of the vacant slot where it belongs.
    #[inline(always)]
    pub(super) fn find(&self, key: u64) -> usize {
        let mut slot_index = self.home(key);
        while self.slots[slot_index].key != key && self.slots[slot_index].words[0] != 0 {
            slot_index = (slot_index + 1) & (self.slots.len() - 1);
        }
        slot_index
    }

    /// Fills the vacant slot that [`find`](Self::find) returned. This invalidates all slot indices.
    #[inline(always)]
    pub(super) fn insert(&mut self, slot_index: usize, key: u64, words: [u32; 2]) -> Result<(), Error> {
        self.slots[slot_index] = Slot { key, words };
        self.occupied += 1;
        if 2 * self.occupied > self.slots.len() { self.grow() } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Error> {
        let larger = qc_ac::memory::zeroed(2 * self.slots.len()).map_err(|_| Error::OutOfMemory)?;
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.words[0] != 0) {
            let slot_index = self.find(slot.key);
            self.slots[slot_index] = slot;
        }
        Ok(())
    }
}
