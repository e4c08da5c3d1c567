//! The main model's contexts, in a trie with suffix links.
//!
//! A node is a header cell followed by its entries, so a byte costs about one cache miss. Its capacity is a
//! power of two. A full node moves and leaves a forwarding address, and each link to it is updated when it is
//! next followed.

use qc_ac::memory::prefetch;

use super::store::{Contexts, Entry, allocate};
use crate::config::{CONTEXT_BYTES, ENTRY_BYTES};
use crate::{Config, Error};

/// A header cell holds the number of entries and the suffix link. An entry cell holds an [`Entry`] and a link
/// to the longest context after that byte.
#[derive(Clone, Copy, Default)]
struct Cell {
    value: u32,
    link: u32,
}

/// Marks a header cell whose link is a forwarding address.
const MOVED: u32 = u32::MAX;

const NEW_NODE_CELLS: usize = 2;

const PREFETCHED_CELLS: usize = 6;

/// The cell that links to the order-0 context.
const ROOT_LINK: usize = 0;

/// The cell that links to the longest context created by the last escape.
const NEWEST_LINK: usize = 1;

pub(crate) struct Trie {
    arena: Vec<Cell>,
    order: usize,
    /// The longest context, and its order.
    current: usize,
    current_order: usize,
    memory_bound: u64,
}

impl Trie {
    /// Follows the link in `cell` to its node, and updates the link if the node has moved.
    #[inline(always)]
    fn follow(&mut self, cell: usize) -> usize {
        loop {
            let node = self.arena[cell].link as usize;
            if self.arena[node].value != MOVED {
                return node;
            }
            self.arena[cell].link = self.arena[node].link;
        }
    }

    /// Prefetches the suffix of `node` and the successors of its first entries. Reading past a short node is
    /// harmless, and faster than testing its length.
    #[inline(always)]
    fn prefetch_links(&self, node: usize) -> usize {
        for cell in self.arena.get(node..node + PREFETCHED_CELLS).into_iter().flatten() {
            prefetch(self.arena.as_ptr().wrapping_add(cell.link as usize));
        }
        node
    }

    #[inline(always)]
    fn append(&mut self, mut node: usize, cell: Cell) -> Result<(), Error> {
        let cells = 1 + self.arena[node].value as usize;
        self.memory_bound += ENTRY_BYTES + if cells == 1 { CONTEXT_BYTES } else { 0 };
        if cells >= NEW_NODE_CELLS && cells.is_power_of_two() {
            let moved = allocate(&mut self.arena, 2 * cells)?;
            self.arena.copy_within(node..node + cells, moved);
            self.arena[node] = Cell { value: MOVED, link: moved as u32 };
            node = moved;
        }
        self.arena[node].value += 1;
        self.arena[node + cells] = cell;
        Ok(())
    }
}

impl Contexts for Trie {
    type Context = usize;

    fn new(config: &Config) -> Self {
        let root = NEWEST_LINK + 1;
        let mut arena = vec![Cell::default(); root + NEW_NODE_CELLS];
        arena[ROOT_LINK].link = root as u32;
        Self { arena, order: config.order.into(), current: root, current_order: 0, memory_bound: 0 }
    }

    fn len(&self) -> usize {
        self.current_order + 1
    }

    #[inline(always)]
    fn longest(&self) -> usize {
        self.prefetch_links(self.current)
    }

    #[inline(always)]
    fn shorter(&mut self, node: usize) -> usize {
        let suffix = self.follow(node);
        self.prefetch_links(suffix)
    }

    #[inline(always)]
    fn entries(&self, node: usize) -> impl Iterator<Item = Entry> + Clone {
        self.arena[node + 1..][..self.arena[node].value as usize].iter().map(|cell| Entry(cell.value))
    }

    #[inline(always)]
    fn increment(&mut self, node: usize, index: usize) {
        let cell = &mut self.arena[node + 1 + index];
        cell.value = Entry(cell.value).incremented().0;
    }

    #[inline(always)]
    fn advance(&mut self, byte: u8, escaped: &[usize], found: Option<(usize, usize)>) -> Result<(), Error> {
        let mut cell = found.map_or(ROOT_LINK, |(node, index)| node + 1 + index);
        if !escaped.is_empty() {
            let mut next = self.arena[cell].link;
            for (depth, &node) in escaped.iter().enumerate().rev() {
                if self.current_order - depth < self.order {
                    let child = allocate(&mut self.arena, NEW_NODE_CELLS)?;
                    self.arena[child].link = std::mem::replace(&mut next, child as u32);
                }
                self.append(node, Cell { value: Entry::first(byte).0, link: next })?;
            }
            cell = NEWEST_LINK;
            self.arena[cell].link = next;
        }
        self.current = self.follow(cell);
        self.current_order = self.order.min(self.current_order + 1);
        Ok(())
    }

    fn memory_bound(&self) -> u64 {
        self.memory_bound
    }
}
