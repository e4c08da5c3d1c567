//! The hash table of counters. A slot holds a hash check, then a logit and a state for each of the seven
//! nodes in three levels of the tree, so three decisions cost one cache miss. Two slots share a cache line,
//! and a new context replaces the less used one.

use std::cell::Cell;
use std::hint::select_unpredictable as select;

use super::counters::Counters;
use crate::hash::GOLDEN;
use crate::simd::{Row, Simd, WIDTH};

const CHECK: usize = 0;

/// The field with the state of a slot's first node. Its count says how often the slot was used.
const USES: usize = 3;

pub(super) type Line = [Cell<Row>; 2];

/// The cache lines and hash checks of all contexts for the same seven nodes.
pub(super) struct Probes<'table, const CONTEXTS: usize> {
    lines: [&'table Line; CONTEXTS],
    checks: [i16; CONTEXTS],
}

/// The slots of all contexts, transposed so that each vector holds one field of every context.
pub(super) struct Fetched<'table, S: Simd, const CONTEXTS: usize> {
    slots: [&'table Cell<Row>; CONTEXTS],
    fields: [S::Vector; WIDTH],
    /// A bit for each context whose slot was found.
    pub(super) hits: usize,
}

impl<'table, const CONTEXTS: usize> Probes<'table, CONTEXTS> {
    /// Finds and prefetches the lines for the subtree at `node`. The length of `table` is a power of two.
    #[inline(always)]
    pub(super) fn locate(
        simd: impl Simd,
        table: &'table [Line],
        hashes: &[u64; CONTEXTS],
        node: u32,
    ) -> Self {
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
    /// The counters of one node. A slot's nodes are numbered from 1, and node n has children 2n and 2n + 1.
    #[inline(always)]
    pub(super) fn get(&self, simd: S, slot_node: usize) -> Counters<S> {
        Counters {
            logits: Self::in_use(simd, self.fields[2 * slot_node % WIDTH]),
            states: Self::in_use(simd, self.fields[(2 * slot_node + 1) % WIDTH]),
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, simd: S, slot_node: usize, counters: Counters<S>) {
        (self.fields[2 * slot_node % WIDTH], self.fields[(2 * slot_node + 1) % WIDTH]) =
            (Self::in_use(simd, counters.logits), Self::in_use(simd, counters.states));
    }

    /// Clears the half of a `field` that no context uses, so that the 128-bit backend does no work on it.
    #[inline(always)]
    fn in_use(simd: S, field: S::Vector) -> S::Vector {
        if CONTEXTS <= WIDTH / 2 { simd.first_half(field) } else { field }
    }

    #[inline(always)]
    pub(super) fn write_back(&self, simd: S) {
        let rows = simd.transpose(self.fields);
        for (slot, &row) in self.slots.iter().zip(&rows) {
            slot.set(simd.store(row));
        }
    }
}
