//! Choosing what a column's numbers are coded against.

use super::cost::{self, BIT, Cost};
use super::keys::{Keys, Recalls, Search};
use super::sample::Sample;
use crate::effort::Effort;
use crate::model::{Base, Scales, Slot, slot};
use crate::value::Value;

/// A more elaborate base must save `MIN_SAVING` plus this fraction of the cost, since the best of many
/// candidates overfits the sample.
const MIN_SAVING: Cost = 12 * BIT;
const MIN_SAVING_FRACTION: Cost = 48;

/// This many of the nearest parents are tried as the first of two terms, however badly they predict alone.
const NEAREST_TERMS: usize = 2;

/// A base, with the residual of each cell that is tried, and their cost.
pub(super) struct Choice {
    pub(super) base: Base,
    pub(super) residuals: Vec<i64>,
    pub(super) cost: Cost,
}

pub(super) struct Trial<'sample> {
    pub(super) sample: &'sample Sample,
    /// The cells that are tried, which all have numbers.
    pub(super) cells: &'sample [usize],
    pub(super) scales: &'sample Scales,
    pub(super) step: i64,
}

impl Trial<'_> {
    /// Chooses the cheapest base. It tries single terms, then keyed bases, and then pairs of terms if
    /// `effort` allows.
    pub(super) fn best(&self, keys: &Keys, effort: &Effort, search: &mut Search<'_>) -> Choice {
        let own = slot::of_column(self.sample.column, slot::NUMBER);
        let integers: Vec<i64> = self.cells.iter().map(|&cell| self.sample.values[cell].integer()).collect();
        let numeric = self.sample.slots.iter().filter(|(_, held)| self.is_numeric(held));
        let terms: Vec<(Slot, Vec<i64>)> =
            numeric.map(|(slot, held)| (*slot, self.terms(|cell| held[cell]))).collect();
        let from_own = self.terms(|cell| self.sample.held(own)[cell]);

        let mut best = self.choice(Base::of(slot::NOTHING), integers.clone());
        let mut consider = |base: Base, terms: &[i64]| _ = self.consider(&mut best, base, &integers, terms);
        consider(Base::of(own), &from_own);
        let median = self.median();
        consider(Base { constant: median, ..Base::of(slot::CONSTANT) }, &self.terms(|_| median));
        if !effort.model.is_columnar() {
            consider(Base::of(slot::SAME_SHAPE), &self.terms(|cell| self.sample.same_shape[cell]));
        }
        for (slot, terms) in terms.iter().filter(|(slot, _)| !is_change(*slot)) {
            consider(Base::of(*slot), terms);
        }
        let mut singles = vec![(best.base, best.residuals.clone())];
        let from_own_cost = best.cost.max(self.cost(difference(&integers, &from_own, false)));
        let mut keyed = |recalls: &Recalls| {
            recalls.mostly_recur().then(|| self.consider_keyed(&mut best, recalls, &integers)).flatten()
        };
        let first =
            keys.0.iter().filter_map(|key| Some((keyed(&key.recalls)?, key))).min_by_key(|&(cost, _)| cost);
        if let Some((_, first)) = first.filter(|&(cost, _)| effort.tries_pairs && cost < from_own_cost) {
            keys.pairs(first, self.sample, search).iter().for_each(|recalls| _ = keyed(recalls));
        }
        if effort.tries_pairs {
            if singles[0].0.first != own {
                singles.push((Base::of(own), difference(&integers, &from_own, false).collect()));
            }
            singles.extend((best.base.first == slot::KEYED).then(|| (best.base, best.residuals.clone())));
            // A number may be the sum or the difference of two earlier numbers, though it is close to
            // neither.
            let is_parent = |&&(slot, _): &&(Slot, Vec<i64>)| {
                slot::column_of(slot)
                    .is_some_and(|(other, view)| other != self.sample.column && view == slot::VALUE)
            };
            let nearest = terms.iter().filter(is_parent).take(NEAREST_TERMS);
            singles.extend(
                nearest.map(|(slot, terms)| (Base::of(*slot), difference(&integers, terms, false).collect())),
            );
            self.consider_pairs(&mut best, &singles, &integers, &terms);
        }
        best
    }

    /// Tries the recalled values as a base. Returns the cost, or `None` if it is far worse than the best.
    fn consider_keyed(&self, best: &mut Choice, recalls: &Recalls, integers: &[i64]) -> Option<Cost> {
        let own = self.sample.held(slot::of_column(self.sample.column, slot::NUMBER));
        let terms =
            self.terms(
                |cell| if recalls.values[cell][0].is_number() { recalls.values[cell][0] } else { own[cell] },
            );
        self.consider(best, Base { keys: recalls.slots, ..Base::of(slot::KEYED) }, integers, &terms)
    }

    /// Tries each of `terms` as the second term of each base in `singles`, which also has that base's
    /// residuals. It also tries each term alone, multiplied by a factor.
    fn consider_pairs(
        &self,
        best: &mut Choice,
        singles: &[(Base, Vec<i64>)],
        integers: &[i64],
        terms: &[(Slot, Vec<i64>)],
    ) {
        for (slot, terms) in terms {
            for (base, residuals) in singles.iter().filter(|(base, _)| base.first != slot::NOTHING) {
                for subtracts in [false, true] {
                    self.consider(best, Base { second: *slot, subtracts, ..*base }, residuals, terms);
                }
            }
            if !is_change(*slot)
                && let Some(factor) = median_ratio(integers, terms)
            {
                let scaled: Vec<i64> = terms.iter().map(|&term| Base::scaled(term, factor)).collect();
                self.consider(best, Base { factor, ..Base::of(*slot) }, integers, &scaled);
            }
        }
    }

    fn median(&self) -> Value {
        let mut numbers: Vec<Value> = self.cells.iter().map(|&cell| self.sample.values[cell]).collect();
        let middle = numbers.len() / 2;
        *numbers.select_nth_unstable_by_key(middle, |value| (value.integer(), value.shape())).1
    }

    fn is_numeric(&self, held: &[Value]) -> bool {
        let first = held[self.cells[0]];
        2 * self.cells.iter().filter(|&&cell| held[cell].is_number()).count() > self.cells.len()
            && self.cells.iter().any(|&cell| held[cell] != first)
    }

    /// A term for each cell, at that cell's decimal places.
    fn terms(&self, term: impl Fn(usize) -> Value) -> Vec<i64> {
        self.cells
            .iter()
            .map(|&cell| self.scales.convert(term(cell), self.sample.values[cell].shape()))
            .collect()
    }

    fn cost(&self, residuals: impl Iterator<Item = i64>) -> Cost {
        if self.step == 1 {
            cost::of_residuals(residuals)
        } else {
            cost::of_residuals(residuals.map(|each| each / self.step))
        }
    }

    fn choice(&self, base: Base, residuals: Vec<i64>) -> Choice {
        Choice { base, cost: self.cost(residuals.iter().copied()), residuals }
    }

    /// Replaces `best` with `base` if that is clearly cheaper. `terms` has the values of the base's last
    /// term, and `targets` has what that term must predict. Returns the cost, or `None` if it is far worse
    /// than the best.
    fn consider(&self, best: &mut Choice, base: Base, targets: &[i64], terms: &[i64]) -> Option<Cost> {
        /// Most bases are far worse than the best, and this many cells are enough to show that.
        const SCREENED_CELLS: usize = 24;
        let residuals = || difference(targets, terms, base.subtracts);
        let screened = || (0..targets.len()).step_by(targets.len().div_ceil(SCREENED_CELLS));
        let bits = |residual: i64| u64::BITS - residual.unsigned_abs().leading_zeros();
        let own = |cell: usize| {
            if base.subtracts {
                targets[cell].wrapping_add(terms[cell])
            } else {
                targets[cell].wrapping_sub(terms[cell])
            }
        };
        if screened().map(own).map(bits).sum::<u32>()
            > screened().map(|cell| bits(best.residuals[cell]) + 2).sum()
        {
            return None;
        }
        let cost = self.cost(residuals());
        let is_plain = base.second == slot::NOTHING && base.factor == Base::UNIT && base.first != slot::KEYED;
        let margin = if is_plain { MIN_SAVING / 2 } else { MIN_SAVING + best.cost / MIN_SAVING_FRACTION };
        if cost + margin < best.cost {
            *best = Choice { base, residuals: residuals().collect(), cost };
        }
        Some(cost)
    }
}

fn is_change(slot: Slot) -> bool {
    slot::column_of(slot).is_some_and(|(_, view)| view == slot::CHANGE)
}

/// The residuals of `targets` after `terms` are added to their base, or subtracted from it if `subtracts` is
/// set.
fn difference(targets: &[i64], terms: &[i64], subtracts: bool) -> impl Iterator<Item = i64> {
    let sign = if subtracts { 1 } else { -1 };
    targets.iter().zip(terms).map(move |(target, term)| target.wrapping_add(term.wrapping_mul(sign)))
}

/// The median of a few of the ratios of `targets` to `terms`, as a factor.
fn median_ratio(targets: &[i64], terms: &[i64]) -> Option<u32> {
    const RATIOS: usize = 15;
    let ratio = |(&target, &term): (&i64, &i64)| {
        u32::try_from(target.checked_mul(Base::UNIT.into())?.checked_div(term)?).ok()
    };
    let mut ratios: Vec<u32> =
        targets.iter().zip(terms).step_by(targets.len().div_ceil(RATIOS)).filter_map(ratio).collect();
    ratios.sort_unstable();
    ratios.get(ratios.len() / 2).copied().filter(|&factor| factor > 0)
}
