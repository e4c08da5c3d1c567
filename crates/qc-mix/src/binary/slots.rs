//! The hash table. A slot holds a check, then a logit and a state for each of seven nodes: three
//! levels of the tree. Two slots share a cache line, and a newcomer replaces the less used.

use std::cell::Cell;
use std::hint::select_unpredictable as select;

use super::counters::Counters;
use crate::hash::GOLDEN;
use crate::simd::{Row, Simd, WIDTH};

const CHECK: usize = 0;

/// The state of a slot's first node, whose count is that of the slot.
const USES: usize = 3;

pub(super) type Line = [Cell<Row>; 2];

/// The slots of all contexts for the same seven nodes.
pub(super) struct Probes<'table, const CONTEXTS: usize> {
    lines: [&'table Line; CONTEXTS],
    checks: [i16; CONTEXTS],
}

/// Those slots turned on their side, so that a vector is one field of all contexts.
pub(super) struct Fetched<'table, S: Simd, const CONTEXTS: usize> {
    slots: [&'table Cell<Row>; CONTEXTS],
    fields: [S::Vector; WIDTH],
    /// A bit for each context whose slot was found.
    pub(super) hits: usize,
}

impl<'table, const CONTEXTS: usize> Probes<'table, CONTEXTS> {
    /// Finds the lines for the nodes from `node` down, and starts to fetch them. `table` is a power of two long.
    #[inline(always)]
    pub(super) fn aim(simd: impl Simd, table: &'table [Line], hashes: &[u64; CONTEXTS], node: u32) -> Self {
        let mut probes = Self { lines: [&table[0]; CONTEXTS], checks: [0; CONTEXTS] };
        let offset = GOLDEN.wrapping_mul(node.into());
        for (context, hash) in hashes.iter().enumerate() {
            let line = &table[((hash >> u32::BITS) as usize).wrapping_add(node as usize) & (table.len() - 1)];
            simd.prefetch(line);
            (probes.lines[context], probes.checks[context]) = (line, (hash ^ offset >> 48) as i16);
        }
        probes
    }

    #[inline(always)]
    pub(super) fn fetch<S: Simd>(&self, simd: S) -> Fetched<'table, S, CONTEXTS> {
        let mut fetched =
            Fetched { slots: [&self.lines[0][0]; CONTEXTS], fields: [simd.splat(0); WIDTH], hits: 0 };
        for (context, (line, &check)) in self.lines.iter().zip(&self.checks).enumerate() {
            let field = |way: usize, field: usize| line[way].get().0[field];
            let (in_first, in_second) = (field(0, CHECK) == check, field(1, CHECK) == check);
            let slot = &line[usize::from(!in_first & (in_second | (field(1, USES) < field(0, USES))))];
            let is_hit = in_first | in_second;
            fetched.slots[context] = slot;
            fetched.fields[context] = simd.and(simd.load(slot.get()), simd.splat(select(is_hit, -1, 0)));
            fetched.hits |= usize::from(is_hit) << context;
        }
        fetched.fields = simd.transpose(fetched.fields);
        fetched.fields[CHECK] =
            simd.load(Row(std::array::from_fn(|at| self.checks.get(at).copied().unwrap_or(0))));
        fetched
    }
}

impl<S: Simd, const CONTEXTS: usize> Fetched<'_, S, CONTEXTS> {
    /// A slot's nodes are numbered from 1, and the children of `place` are at twice that and one more.
    #[inline(always)]
    pub(super) fn get(&self, place: usize) -> Counters<S> {
        Counters { logits: self.fields[2 * place % WIDTH], states: self.fields[(2 * place + 1) % WIDTH] }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, place: usize, counters: Counters<S>) {
        (self.fields[2 * place % WIDTH], self.fields[(2 * place + 1) % WIDTH]) =
            (counters.logits, counters.states);
    }

    #[inline(always)]
    pub(super) fn put_back(&self, simd: S) {
        let rows = simd.transpose(self.fields);
        for (slot, &row) in self.slots.iter().zip(&rows) {
            slot.set(simd.store(row));
        }
    }
}
