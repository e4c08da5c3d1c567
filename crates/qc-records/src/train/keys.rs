//! The slots that a column might be recalled under, alone or in pairs, and what they would recall.

use super::cost::Numbering;
use super::far::Far;
use super::sample::Sample;
use crate::model::{Model, Slot, slot};
use crate::value::Value;

/// If a key's distinct values exceed this fraction of a sample's cells, the key is also looked up beyond the
/// sample.
const FAR_FRACTION: usize = 6;

/// A pair of keys is sought among this many earlier cells that match its first key.
const PAIR_DEPTH: usize = 12;

/// One slot's values in a sample.
pub(super) struct Key {
    pub(super) slot: Slot,
    /// For each cell, the number of the slot's value among its distinct values.
    pub(super) numbers: Vec<u16>,
    pub(super) distinct: usize,
    pub(super) recalls: Recalls,
}

pub(super) struct Recalls {
    pub(super) slots: [Slot; 2],
    /// For each cell, the column's values at the last two earlier cells that had the same keys.
    pub(super) values: Vec<[Value; 2]>,
    /// Whether the keys were sought in the whole column, and not only in the sample.
    pub(super) is_far: bool,
}

/// The slots that can serve as keys. A slot is left out if its values never recur, since it would recall
/// nothing.
pub(super) struct Keys(pub(super) Vec<Key>);

/// What a search needs beside a sample.
pub(super) struct Search<'text> {
    pub(super) far: Far<'text>,
    pub(super) numbering: Numbering,
}

impl Recalls {
    fn within(sample: &Sample, slots: [Slot; 2], (numbers, distinct): (&[u16], usize)) -> Self {
        let mut latest = vec![[Value::NONE; 2]; distinct];
        let recall = |(&number, &value): (&u16, &Value)| {
            let known = &mut latest[usize::from(number)];
            std::mem::replace(known, [value, known[0]])
        };
        Self { slots, values: numbers.iter().zip(&sample.values).map(recall).collect(), is_far: false }
    }

    /// Builds the recalls from `earlier`, which has two indices into `all` the column's values for each
    /// sampled cell.
    fn far(all: &[Value], slots: [Slot; 2], earlier: impl Iterator<Item = [u32; 2]>) -> Self {
        let value = |place: u32| *all.get(place as usize).unwrap_or(&Value::NONE);
        Self { slots, values: earlier.map(|places| places.map(value)).collect(), is_far: true }
    }

    /// Whether over a third of the cells recall something.
    pub(super) fn mostly_recur(&self) -> bool {
        3 * self.values.iter().filter(|values| values[0] != Value::NONE).count() > self.values.len()
    }
}

impl Keys {
    pub(super) fn new(sample: &Sample, model: Model, search: &mut Search<'_>) -> Self {
        let (len, all) = (sample.values.len(), search.far.by_column.get(sample.column));
        // The listed model recalls under only the latest of a column's own values.
        let is_useful = |slot: Slot| match slot::column_of(slot) {
            Some((column, view)) if column == sample.column => {
                view == slot::VALUE || (view != slot::NUMBER && model != Model::Listed)
            }
            _ => true,
        };
        let key = |(slot, held): &(Slot, Vec<Value>)| {
            let (numbers, distinct) = search.numbering.number(held.iter().map(|value| value.0));
            let slots = [*slot, slot::NOTHING];
            let recalls = match sample
                .in_step(*slot)
                .filter(|_| FAR_FRACTION * distinct > len && all.len() > 2 * len)
            {
                Some(link) => Recalls::far(all, slots, search.far.earlier(link, &sample.places).into_iter()),
                None => Recalls::within(sample, slots, (&numbers, distinct)),
            };
            recalls.values.iter().any(|values| values[0] != Value::NONE).then_some(Key {
                slot: *slot,
                numbers,
                distinct,
                recalls,
            })
        };
        let slots = sample
            .slots
            .iter()
            .filter(|(slot, held)| is_useful(*slot) && held.iter().any(|&value| value != held[0]));
        Self(slots.filter_map(key).collect())
    }

    /// What the column would recall under `first` paired with each other key.
    pub(super) fn pairs(&self, first: &Key, sample: &Sample, search: &mut Search<'_>) -> Vec<Recalls> {
        let others = self.0.iter().filter(|other| other.slot != first.slot);
        let Some(link) = sample.in_step(first.slot).filter(|_| first.recalls.is_far) else {
            let pair = |other: &Key| {
                let both = first.numbers.iter().zip(&other.numbers);
                let (numbers, distinct) = search
                    .numbering
                    .number(both.map(|(&left, &right)| u64::from(left) << u16::BITS | u64::from(right)));
                Recalls::within(sample, [first.slot, other.slot], (&numbers, distinct))
            };
            return others.filter(|other| 2 * other.distinct < sample.values.len()).map(pair).collect();
        };
        let (earlier, by_column) =
            (search.far.earlier::<PAIR_DEPTH>(link, &sample.places), search.far.by_column);
        let pair = |other: &Key| {
            let (parent, offset) = sample.in_step(other.slot)?;
            let key = |place: u32| {
                by_column
                    .get(parent)
                    .get((place as usize).wrapping_add_signed(offset))
                    .filter(|_| place != super::far::NONE)
            };
            let two_latest = |(places, own): (&[u32; PAIR_DEPTH], &Value)| {
                let same = places
                    .iter()
                    .enumerate()
                    .fold(0_u32, |same, (at, &place)| same | u32::from(key(place) == Some(own)) << at);
                [same, same & same.wrapping_sub(1)]
                    .map(|bits| *places.get(bits.trailing_zeros() as usize).unwrap_or(&super::far::NONE))
            };
            Some(Recalls::far(
                by_column.get(sample.column),
                [first.slot, other.slot],
                earlier.iter().zip(sample.held(other.slot)).map(two_latest),
            ))
        };
        others.filter_map(pair).collect()
    }
}
