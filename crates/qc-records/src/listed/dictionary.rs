//! The encoder's hash table from a value to its entry.

use crate::hash::GOLDEN;
use crate::value::Value;

const MIN_SLOTS: usize = 1 << 6;

/// The table grows when this fraction of its slots is taken, so that nearly every value is found in the first
/// slot tried.
const LOAD_FRACTION: usize = 4;

/// A value that finds no free slot within this many probes is not stored, so that no input can make the
/// search slow.
const MAX_PROBES: usize = 16;

pub(super) struct Dictionary {
    /// Each slot has a value with its entry, or [`Value::NONE`] if it is free.
    slots: Vec<(Value, u32)>,
    len: usize,
}

impl Dictionary {
    pub(super) fn new() -> Self {
        Self { slots: vec![(Value::NONE, 0); MIN_SLOTS], len: 0 }
    }

    /// The entry of `value`. A value that is not in the table gets the entry `next`.
    #[inline(always)]
    pub(super) fn entry(&mut self, value: Value, next: u32) -> u32 {
        let (found, entry) = self.slots[self.first_slot(value)];
        if found == value { entry } else { self.search(value, next) }
    }

    #[inline(always)]
    fn first_slot(&self, value: Value) -> usize {
        (value.0.wrapping_mul(GOLDEN) >> (u64::BITS - self.slots.len().trailing_zeros())) as usize
    }

    #[inline(never)]
    fn search(&mut self, value: Value, next: u32) -> u32 {
        let (first, mask) = (self.first_slot(value), self.slots.len() - 1);
        for at in first..first + MAX_PROBES {
            match &mut self.slots[at & mask] {
                &mut (found, entry) if found == value => return entry,
                slot @ (Value::NONE, _) => {
                    (*slot, self.len) = ((value, next), self.len + 1);
                    break;
                }
                _ => {}
            }
        }
        if LOAD_FRACTION * self.len > self.slots.len() {
            let grown = Self { slots: vec![(Value::NONE, 0); 2 * self.slots.len()], len: 0 };
            for (value, entry) in
                std::mem::replace(self, grown).slots.into_iter().filter(|slot| slot.0 != Value::NONE)
            {
                self.search(value, entry);
            }
        }
        next
    }
}
