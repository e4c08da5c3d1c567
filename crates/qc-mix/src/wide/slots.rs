//! The hash table of logits, and how much each context is trusted.
//!
//! A slot is one vector: a tag of a 12-bit check and a 4-bit count, then fifteen logits with 12 bits
//! after the point. A slot whose check fails reads as zeros and is overwritten.

use std::cell::Cell;

use super::{Rate, TAG};
use crate::simd::{Row, Simd, WIDTH};

const COUNTS: usize = 16;
const COUNT_MASK: u16 = COUNTS as u16 - 1;

/// A weight has this many bits after the point. Its top half turns a slot's 12 into a logit's 10.
const WEIGHT_BITS: u32 = 29;

/// How one context treats slots that have been used a given number of times. The factors are kept
/// as whole rows, which an instruction can take straight from memory.
#[derive(Clone)]
#[repr(align(128))]
pub(super) struct Age {
    weights: Cell<Row>,
    rates: Row,
    /// All ones for the logits of a slot that is ours, otherwise 0.
    keep: Row,
    weight: Cell<i32>,
    next_count: u16,
    /// 1 for a slot that is ours.
    hit: u16,
}

/// One context's weights and rates.
#[derive(Clone)]
pub(super) struct Input([Age; COUNTS]);

impl Input {
    pub(super) fn new(rate: Rate) -> Self {
        Self(std::array::from_fn(|count| {
            let hit = count > 0;
            let weight = i32::from(hit) << WEIGHT_BITS;
            Age {
                weights: Cell::new(Row([(weight >> 16) as i16; WIDTH])),
                rates: Row([rate.at(count as i32); WIDTH]),
                keep: Row(std::array::from_fn(|at| -i16::from(hit && at != TAG))),
                weight: Cell::new(weight),
                next_count: COUNT_MASK.min(count as u16 + 1),
                hit: hit.into(),
            }
        }))
    }
}

/// One context on its way through the steps of a symbol.
///
/// A node's slot lies that node's number on from the context's base, and the busiest nodes have the
/// lowest numbers, so most steps of a symbol stay within one page of memory.
#[derive(Clone, Copy)]
pub(super) struct Probe<'model> {
    slot: &'model Cell<Row>,
    age: &'model Age,
    base: u32,
    check: u16,
}

impl<'model> Probe<'model> {
    /// `slots` is not empty.
    pub(super) fn new(slots: &'model [Cell<Row>], input: &'model Input) -> Self {
        Self { slot: &slots[0], age: &input.0[0], base: 0, check: 0 }
    }

    #[inline(always)]
    pub(super) fn set_context(&mut self, hash: u64) {
        (self.base, self.check) = ((hash >> u32::BITS) as u32, hash as u16 & !COUNT_MASK);
    }

    /// Finds the slot for `node` and starts to fetch it.
    #[inline(always)]
    pub(super) fn aim(&mut self, simd: impl Simd, slots: &'model [Cell<Row>], node: usize) {
        self.slot = &slots[(self.base as usize).wrapping_add(node) & (slots.len() - 1)];
        simd.prefetch(self.slot);
    }

    /// Checks the slot, and returns what it adds to the logits.
    #[inline(always)]
    pub(super) fn predict<S: Simd>(&mut self, simd: S, input: &'model Input) -> S::Vector {
        let slot = self.slot.get();
        let difference = usize::from(slot.0[TAG] as u16 ^ self.check);
        self.age = &input.0[std::hint::select_unpredictable(difference < COUNTS, difference, 0) % COUNTS];
        simd.scale(simd.load(slot), simd.load(self.age.weights.get()))
    }

    /// 1 if the slot was ours, otherwise 0.
    #[inline(always)]
    pub(super) fn hit(&self) -> usize {
        self.age.hit.into()
    }

    /// Reads the slot again, since another lane may have written to it meanwhile.
    #[inline(always)]
    fn logits<S: Simd>(&self, simd: S) -> S::Vector {
        simd.and(simd.load(self.slot.get()), simd.load(self.age.keep))
    }

    #[inline(always)]
    pub(super) fn update<S: Simd>(&self, simd: S, error: S::Vector) {
        let logits = simd.add(self.logits(simd), simd.scale(error, simd.load(self.age.rates)));
        self.slot.set(simd.store(simd.add(logits, simd.first_only(self.check | self.age.next_count))));
    }

    /// Moves the weight along its gradient at a rate of 2^-(2 + `slowness`).
    #[inline(always)]
    pub(super) fn reweigh<S: Simd>(&self, simd: S, error: S::Vector, slowness: u8) {
        let weight =
            self.age.weight.get().saturating_add(simd.dot([self.logits(simd)], [error]) >> slowness).max(0);
        self.age.weight.set(weight);
        self.age.weights.set(simd.store(simd.splat((weight >> 16) as i16)));
    }
}
