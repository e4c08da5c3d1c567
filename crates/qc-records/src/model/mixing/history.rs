//! The slots: what is known of the cells so far.

use crate::hash::GOLDEN;
use crate::limits::MAX_COLUMNS;
use crate::model::predictor::{Slot, advance_views, slot};
use crate::value::{MAX_SHAPES, NODE, Value};

/// A power of two, so that a masked index needs no bounds check.
const SLOTS: usize = (slot::of_column(MAX_COLUMNS, 0) as usize).next_power_of_two();

pub(crate) struct History {
    slots: Box<[Value; SLOTS]>,
    /// The latest value of each shape, in any column.
    by_shape: Box<[Value; MAX_SHAPES]>,
}

impl History {
    pub(crate) fn new() -> Self {
        Self { slots: qc_ac::memory::zeroed_box(), by_shape: qc_ac::memory::zeroed_box() }
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: Slot) -> Value {
        self.slots[usize::from(slot) % SLOTS]
    }

    #[inline(always)]
    fn at(&mut self, slot: Slot) -> &mut Value {
        &mut self.slots[usize::from(slot) % SLOTS]
    }

    #[inline(always)]
    pub(crate) fn latest_of_shape(&self, shape: usize) -> Value {
        self.by_shape[shape % MAX_SHAPES]
    }

    #[inline(always)]
    pub(crate) fn enter(&mut self, node: u16) {
        *self.at(slot::NODE) = Value::new(NODE, node.into());
        self.at(slot::NODES).0 = self.get(slot::NODES).0 << u16::BITS | u64::from(node);
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, column: usize, value: Value) {
        let views = self.slots[usize::from(slot::of_column(column, 0))..].first_chunk_mut();
        advance_views(views.expect("every column has its slots"), value);
        self.by_shape[value.shape()] = value;
        *self.at(slot::PREVIOUS) = value;
        // Each shift pushes the oldest value out of the hash.
        let mixed = (value.0 ^ value.0 >> u32::BITS).wrapping_mul(GOLDEN);
        for (slot, cells) in [(slot::LAST_THREE, 3), (slot::LAST_EIGHT, 8)] {
            self.at(slot).0 = (self.get(slot).0 << u64::BITS.div_ceil(cells)).wrapping_add(mixed);
        }
    }
}
