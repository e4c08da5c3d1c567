//! One context's slots and mixing weights, for all lanes at once.
//!
//! A slot is one vector: a tag with a 12-bit hash check and a 4-bit use count, then fifteen logits with 12
//! fractional bits. A context that finds another context's slot takes it over if it was used only once, and
//! otherwise lowers its count. So the contexts that recur keep their slots, and a smaller table is enough.

use std::cell::Cell;

use super::super::constants::{COUNTS, TAG, WEIGHT_BITS};
use super::LANES;
use crate::Rate;
use crate::simd::{Lookup, Row, Simd, WIDTH};

const COUNT_MASK: i16 = COUNTS as i16 - 1;

/// A slot is a row whose tag can be written alone.
pub(super) type Slot = Cell<[i16; WIDTH]>;

#[inline(always)]
fn tag(slot: &Slot) -> &Cell<i16> {
    &(slot as &Cell<[i16]>).as_slice_of_cells()[TAG]
}

/// In each pair, the first applies at the root and the second at other nodes.
pub(super) struct Input {
    /// The mixing weights, indexed by the slot's count, which is 0 if the check failed.
    weights: [[i32; COUNTS]; 2],
    weight_tables: [Lookup; 2],
    rate_tables: [Lookup; 2],
    /// Each lane's context. A node's slot is at the base plus the node's number.
    pub(super) bases: [u32; LANES],
    checks: Row,
    /// What each lane found in this round.
    found: Found,
}

#[derive(Default)]
struct Found {
    counts: Row,
    weights: Row,
    rates: Row,
    /// All ones, unless the slot is taken over.
    keep: Row,
    next_tags: Row,
}

impl Input {
    pub(super) fn new(rates: [Rate; 2]) -> Self {
        let weights = std::array::from_fn(|count| i32::from(count > 0) << WEIGHT_BITS);
        Self {
            weights: [weights; 2],
            weight_tables: [weight_table(&weights); 2],
            rate_tables: rates.map(|rate| Lookup::new(std::array::from_fn(|count| rate.at(count as i32)))),
            bases: [0; LANES],
            checks: Row::default(),
            found: Found::default(),
        }
    }

    #[inline(always)]
    pub(super) fn set_context(&mut self, lane: usize, hash: u64) {
        (self.bases[lane], self.checks.0[lane]) = ((hash >> u32::BITS) as u32, hash as i16);
    }

    /// Checks each lane's slot. `below_root` is all ones for the lanes that are not at the root.
    #[inline(always)]
    pub(super) fn check<S: Simd>(&mut self, simd: S, slots: &[&Slot; LANES], below_root: S::Vector) {
        let mut tags = Row::default();
        for (value, slot) in tags.0.iter_mut().zip(slots) {
            *value = tag(slot).get();
        }
        let (tags, checks) = (simd.load(tags), simd.and(simd.load(self.checks), simd.splat(!COUNT_MASK)));
        let is_hit = simd.equal(simd.and(tags, simd.splat(!COUNT_MASK)), checks);
        let uses = simd.and(tags, simd.splat(COUNT_MASK));
        let is_proven = simd.greater(uses, simd.splat(1));
        let is_ours = simd.select(is_hit, is_hit, simd.greater(simd.splat(2), uses));
        let counts = simd.and(uses, is_hit);
        let next_counts = simd.min(simd.add(counts, simd.splat(1)), simd.splat(COUNT_MASK));
        let aged_tags = simd.add_wrapping(tags, simd.splat(-1));
        self.found = Found {
            counts: simd.store(counts),
            weights: simd.store(look_up(simd, &self.weight_tables, counts, below_root)),
            rates: simd.store(simd.and(look_up(simd, &self.rate_tables, counts, below_root), is_ours)),
            keep: simd.store(simd.select(is_hit, is_hit, is_proven)),
            next_tags: simd.store(simd.select(is_ours, simd.add_wrapping(checks, next_counts), aged_tags)),
        };
    }

    /// What a lane's slot adds to the logits.
    #[inline(always)]
    pub(super) fn predict<S: Simd>(&self, simd: S, lane: usize, slot: &Slot) -> S::Vector {
        simd.scale(simd.load(Row(slot.get())), simd.splat(self.found.weights.0[lane]))
    }

    /// Updates a lane's slot by `error`. It reads the slot again, since another lane may have written to it
    /// meanwhile.
    #[inline(always)]
    pub(super) fn update<S: Simd>(&self, simd: S, lane: usize, slot: &Slot, error: S::Vector) {
        let logits = simd.and(simd.load(Row(slot.get())), simd.splat(self.found.keep.0[lane]));
        slot.set(simd.store(simd.add(logits, simd.scale(error, simd.splat(self.found.rates.0[lane])))).0);
    }

    /// Writes the slots' new tags. Call it after all lanes have updated, because loading a row just after a
    /// store to a part of it would stall.
    #[inline(always)]
    pub(super) fn write_tags(&self, slots: &[&Slot; LANES]) {
        for (slot, &next) in slots.iter().zip(&self.found.next_tags.0) {
            tag(slot).set(next);
        }
    }

    /// One gradient step on the mixing weights for each lane, at a rate of 2^-(2 + `rate_shift`).
    #[inline(always)]
    pub(super) fn update_weights<S: Simd>(
        &mut self,
        simd: S,
        slots: &[&Slot; LANES],
        errors: &[S::Vector; LANES],
        below_root: &Row,
        rate_shift: u8,
    ) {
        for lane in 0..LANES {
            let step = simd.dot([simd.load(Row(slots[lane].get()))], [errors[lane]]) >> rate_shift;
            let weights = &mut self.weights[usize::from(below_root.0[lane] != 0)];
            let weight = &mut weights[self.found.counts.0[lane] as usize % COUNTS];
            *weight = weight.saturating_add(step).max(0);
        }
        for (table, weights) in self.weight_tables.iter_mut().zip(&mut self.weights) {
            weights[0] = 0;
            *table = weight_table(weights);
        }
    }
}

#[inline(always)]
fn weight_table(weights: &[i32; COUNTS]) -> Lookup {
    Lookup::new(weights.map(|weight| (weight >> i16::BITS) as i16))
}

#[inline(always)]
fn look_up<S: Simd>(
    simd: S,
    [root, other]: &[Lookup; 2],
    counts: S::Vector,
    below_root: S::Vector,
) -> S::Vector {
    simd.select(below_root, simd.look_up(other, counts), simd.look_up(root, counts))
}
