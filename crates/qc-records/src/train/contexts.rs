//! Choosing the slots under which the adaptive models learn a column.

use super::cost::{BIT, Cost, Numbering};
use super::keys::Keys;
use super::sample::Sample;
use crate::effort::Effort;
use crate::hash::combine;
use crate::logarithm::log2;
use crate::model::Slot;

/// A context starts out as if it had seen this many symbols in their overall proportions.
const PRIOR: u64 = 3;

/// A blend is slower than a single distribution. So the blended model takes a context only if it saves
/// `MIN_SAVING` on the sample, plus one `TIME_FRACTION` of the sample's cost with a bit added for each cell.
const MIN_SAVING: i64 = 4 * BIT as i64;
const TIME_FRACTION: Cost = 10;

/// Chooses the best contexts for the `symbols` of a sample's cells. Each comes with a flag that says whether
/// only its magnitude is used.
pub(super) fn choose(
    sample: &Sample,
    keys: &Keys,
    symbols: &[u64],
    effort: &Effort,
    numbering: &mut Numbering,
) -> Vec<(Slot, bool)> {
    let (symbols, distinct) = numbering.number(symbols.iter().copied());
    let mut totals = vec![0; distinct];
    symbols.iter().for_each(|&symbol| totals[usize::from(symbol)] += 1);
    let mut trial = Trial { symbols, totals, pairs: Vec::new() };
    let mut ranked: Vec<((Slot, bool), Vec<Cost>)> = Vec::new();
    for key in keys.0.iter().filter(|key| 8 * key.distinct < 7 * key.numbers.len()) {
        ranked.push(((key.slot, false), trial.costs(&key.numbers, key.distinct)));
    }
    for (slot, held) in sample.slots.iter().filter(|(slot, held)| {
        crate::model::slot::column_of(*slot).is_some() && held[held.len() / 2].is_number()
    }) {
        let (numbers, distinct) = numbering.number(held.iter().map(|value| value.magnitude()));
        // If a slot has no more values than magnitudes, its whole value is as good a context.
        if distinct > 1 && !keys.0.iter().any(|key| key.slot == *slot && key.distinct <= distinct) {
            ranked.push(((*slot, true), trial.costs(&numbers, distinct)));
        }
    }
    // On each cell, mixing comes close to the better of two contexts. So each context is judged by what it
    // adds to those already chosen.
    let (mut costs, mut chosen) = (trial.costs(&vec![0; trial.symbols.len()], 1), Vec::new());
    while chosen.len() < effort.contexts {
        let mixed = |old: Cost, new: Cost| {
            if chosen.is_empty() { new } else { (3 * old.min(new) + old.max(new)) / 4 }
        };
        let saving = |new: &[Cost]| {
            costs.iter().zip(new).map(|(&old, &new)| old as i64 - mixed(old, new) as i64).sum::<i64>()
        };
        let Some((saving, best)) = ranked
            .iter()
            .enumerate()
            .rev()
            .map(|(at, (_, new))| (saving(new), at))
            .max_by_key(|&(saving, _)| saving)
        else {
            break;
        };
        let worthwhile =
            MIN_SAVING + ((costs.iter().sum::<Cost>() + costs.len() as Cost * BIT) / TIME_FRACTION) as i64;
        if effort.model.is_columnar() && saving < worthwhile {
            break;
        }
        let (context, new) = ranked.remove(best);
        costs = costs.iter().zip(new).map(|(&old, new)| mixed(old, new)).collect();
        chosen.push(context);
    }
    chosen
}

struct Trial {
    symbols: Vec<u16>,
    /// How often each symbol occurs.
    totals: Vec<u64>,
    /// The counts of pairs of a context and a symbol, hashed if there are many.
    pairs: Vec<u16>,
}

impl Trial {
    /// The cost of each symbol in an adaptive model under `contexts`, of which this many are `distinct`.
    fn costs(&mut self, contexts: &[u16], distinct: usize) -> Vec<Cost> {
        let (len, log2) = (self.symbols.len() as u64, log2());
        let bits = (16 * self.symbols.len()).next_power_of_two().ilog2();
        self.pairs.clear();
        self.pairs.resize(1 << bits, 0);
        let mut uses = vec![0_u64; distinct];
        let cost = |(&context, &symbol): (&u16, &u16)| {
            let pair = &mut self.pairs[(combine(0, u64::from(context) << u16::BITS | u64::from(symbol))
                >> (u64::BITS - bits)) as usize];
            let uses = &mut uses[usize::from(context)];
            let weight = u64::from(*pair).min(*uses) * len + PRIOR * self.totals[usize::from(symbol)];
            let cost = log2.of((*uses + PRIOR) * len).saturating_sub(log2.of(weight));
            (*pair, *uses) = (*pair + 1, *uses + 1);
            Cost::from(cost)
        };
        contexts.iter().zip(&self.symbols).map(cost).collect()
    }
}
