//! Contexts of adjacent bytes, in a trie with suffix links.
//!
//! A node is a head cell and then its entries, so a byte costs about one cache miss. It has a power of
//! two cells. When they are full it moves, leaving a forwarding address, and each link to it is
//! mended when it is next followed.

use super::cache::prefetch;
use super::{CONTEXT_CHARGE, Contexts, ENTRY_CHARGE, Entry, allocate};
use crate::{Config, Error};

/// In a head, the number of entries and the node of the suffix. In the others, an [`Entry`] and the
/// longest context that follows from it.
#[derive(Clone, Copy, Default)]
struct Cell {
    value: u32,
    link: u32,
}

/// The value of a head whose link is a forwarding address.
const MOVED: u32 = u32::MAX;

const NEW_NODE_CELLS: usize = 2;

const PREFETCHED_CELLS: usize = 6;

/// The cell whose link leads to the empty context.
const ANCHOR: usize = 0;

/// The cell whose link leads to the longest context that the last escape made.
const NEWEST: usize = 1;

pub(crate) struct Trie {
    arena: Vec<Cell>,
    order: usize,
    /// The longest context, and its order.
    current: usize,
    current_order: usize,
    charge: u64,
}

impl Trie {
    /// The node that the link in `cell` leads to.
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

    /// Starts loading the suffix of `node` and where its first entries lead. Cells beyond a short node
    /// are harmless, and quicker to include than to test for.
    #[inline(always)]
    fn look_ahead(&self, node: usize) -> usize {
        for cell in self.arena.get(node..node + PREFETCHED_CELLS).into_iter().flatten() {
            prefetch(self.arena.as_ptr().wrapping_add(cell.link as usize));
        }
        node
    }

    #[inline(always)]
    fn append(&mut self, mut node: usize, cell: Cell) -> Result<(), Error> {
        let cells = 1 + self.arena[node].value as usize;
        self.charge += ENTRY_CHARGE + if cells == 1 { CONTEXT_CHARGE } else { 0 };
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
        let root = NEWEST + 1;
        let mut arena = vec![Cell::default(); root + NEW_NODE_CELLS];
        arena[ANCHOR].link = root as u32;
        Self { arena, order: config.order.into(), current: root, current_order: 0, charge: 0 }
    }

    fn len(&self) -> usize {
        self.current_order + 1
    }

    #[inline(always)]
    fn longest(&self) -> usize {
        self.look_ahead(self.current)
    }

    #[inline(always)]
    fn shorter(&mut self, node: usize) -> usize {
        let suffix = self.follow(node);
        self.look_ahead(suffix)
    }

    #[inline(always)]
    fn entries(&self, node: usize) -> impl Iterator<Item = Entry> + Clone {
        self.arena[node + 1..][..self.arena[node].value as usize].iter().map(|cell| Entry(cell.value))
    }

    #[inline(always)]
    fn increment(&mut self, node: usize, index: usize) {
        let cell = &mut self.arena[node + 1 + index];
        cell.value = Entry(cell.value).again().0;
    }

    #[inline(always)]
    fn advance(&mut self, byte: u8, escaped: &[usize], found: Option<(usize, usize)>) -> Result<(), Error> {
        let mut cell = found.map_or(ANCHOR, |(node, index)| node + 1 + index);
        if !escaped.is_empty() {
            let mut next = self.arena[cell].link;
            for (depth, &node) in escaped.iter().enumerate().rev() {
                if self.current_order - depth < self.order {
                    let child = allocate(&mut self.arena, NEW_NODE_CELLS)?;
                    self.arena[child].link = std::mem::replace(&mut next, child as u32);
                }
                self.append(node, Cell { value: Entry::first(byte).0, link: next })?;
            }
            cell = NEWEST;
            self.arena[cell].link = next;
        }
        self.current = self.follow(cell);
        self.current_order = self.order.min(self.current_order + 1);
        Ok(())
    }

    fn charge(&self) -> u64 {
        self.charge
    }
}
