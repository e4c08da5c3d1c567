//! Some cells of a column, with what the slots that might predict them held.

use super::far::Far;
use super::gather::Picked;
use crate::effort::Effort;
use crate::listed::Offsets;
use crate::model::{Model, Slot, advance_views, held_nodes, slot};
use crate::records::Records;
use crate::value::Value;

/// A column's views of itself are worked out from this many cells before a run.
const WARM_UP_CELLS: usize = 16;

/// Up to `MAX_FAR_PARENTS` parents beyond the nearest are tried. They are picked by a test on up to `PROBES`
/// cells whose value changed.
const MAX_FAR_PARENTS: usize = 2;
const PROBES: usize = 20;

pub(super) struct Sample {
    pub(super) column: usize,
    /// The number of each sampled cell within the column, and its value.
    pub(super) places: Vec<u32>,
    pub(super) values: Vec<Value>,
    /// The slots that might predict the column, each with its value just before each sampled cell.
    pub(super) slots: Vec<(Slot, Vec<Value>)>,
    /// Only for the mixing model: the latest value of the same shape before each sampled cell.
    pub(super) same_shape: Vec<Value>,
    pub(super) offsets: Offsets,
}

impl Sample {
    /// Collects the slots for the `picked` cells: the column's own views, the slots of no column, and the
    /// views of its parents.
    pub(super) fn new(
        column: usize,
        picked: Picked,
        records: &Records,
        far: &mut Far<'_>,
        effort: &Effort,
    ) -> Self {
        let Picked { places, cells, near, offsets, mut shared, same_shape } = picked;
        let all = far.by_column.get(column);
        let (values, slots) =
            (places.iter().map(|&place| all[place as usize]).collect(), own_views(column, all, &places));
        let mut sample = Self { column, places, values, slots, same_shape, offsets };
        if effort.model != Model::Mixing {
            let held = |slot: Slot| {
                cells.iter().map(|&cell| held_nodes(slot, &records.cell_nodes, cell as usize)).collect()
            };
            shared = [slot::NODE, slot::NODES, slot::NEXT_NODES].map(|slot| (slot, held(slot))).into();
        }
        sample.slots.extend(shared);
        let further = sample.far_parents(&near, far);
        for (parent, counts) in near.into_iter().chain(further) {
            let values = far.by_column.get(parent);
            let latest = |count: u32| *values.get((count as usize).wrapping_sub(1)).unwrap_or(&Value::NONE);
            sample.slots.push((
                slot::of_column(parent, slot::VALUE),
                counts.iter().map(|&count| latest(count)).collect(),
            ));
            if effort.tries_pairs {
                let changes =
                    counts.iter().map(|&count| latest(count).change_from(latest(count.saturating_sub(1))));
                sample.slots.push((slot::of_column(parent, slot::CHANGE), changes.collect()));
            }
        }
        sample
    }

    pub(super) fn held(&self, slot: Slot) -> &[Value] {
        self.slots.iter().find(|&&(each, _)| each == slot).map_or(&[], |(_, values)| values)
    }

    /// If `slot` is the latest value of a column that keeps in step with the sampled one, returns that column
    /// and its offset.
    pub(super) fn in_step(&self, slot: Slot) -> Option<(usize, isize)> {
        let (parent, _) = slot::column_of(slot).filter(|&(_, view)| view == slot::VALUE)?;
        self.offsets.iter().copied().chain([(self.column, -1)]).find(|&(other, _)| other == parent)
    }

    /// Finds the parents beyond the `near` ones that work best as keys for this column. Each comes with its
    /// count of cells before each sampled cell.
    fn far_parents(&self, near: &[(usize, Vec<u32>)], far: &mut Far<'_>) -> Vec<(usize, Vec<u32>)> {
        let (all, last) =
            (far.by_column.get(self.column), self.held(slot::of_column(self.column, slot::VALUE)));
        let changed: Vec<u32> = (0..last.len())
            .filter(|&cell| self.values[cell] != last[cell])
            .map(|cell| self.places[cell])
            .collect();
        let probes: Vec<u32> =
            changed.iter().copied().rev().step_by(changed.len().div_ceil(PROBES).max(1)).collect();
        let mut ranked = Vec::new();
        for &link in
            self.offsets.iter().filter(|&&(parent, _)| near.iter().all(|&(other, _)| other != parent))
        {
            let earlier = far.earlier::<1>(link, &probes);
            let hits = earlier
                .iter()
                .zip(&probes)
                .filter(|&(&[at], &place)| all.get(at as usize) == all.get(place as usize))
                .count();
            ranked.extend((2 * hits > probes.len().max(PROBES / 4)).then_some((hits, link)));
        }
        ranked.sort_by_key(|&(hits, _)| std::cmp::Reverse(hits));
        let counts =
            |offset: isize| self.places.iter().map(|&place| (place as isize + offset + 1) as u32).collect();
        ranked
            .into_iter()
            .take(MAX_FAR_PARENTS)
            .map(|(_, (parent, offset))| (parent, counts(offset)))
            .collect()
    }
}

/// What each view of `column` held before these `places` among `all` its values.
fn own_views(column: usize, all: &[Value], places: &[u32]) -> Vec<(Slot, Vec<Value>)> {
    let mut slots: Vec<_> = (0..slot::VIEWS)
        .map(|view| (slot::of_column(column, view), Vec::with_capacity(places.len())))
        .collect();
    let (mut views, mut done) = ([Value::NONE; slot::VIEWS], 0);
    for place in places.iter().map(|&place| place as usize) {
        all[place.saturating_sub(WARM_UP_CELLS).max(done)..place]
            .iter()
            .for_each(|&value| advance_views(&mut views, value));
        slots.iter_mut().zip(views).for_each(|((_, held), value)| held.push(value));
        done = place;
    }
    slots
}
