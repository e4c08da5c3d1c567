//! Choosing a column's predictor, in this order: its base, whether it has a dictionary, its guesses and its
//! contexts.

use super::base::Trial;
use super::contexts;
use super::cost::{self, BIT, Cost, Numbering};
use super::far::Far;
use super::gather::{Picked, gather};
use super::guesses;
use super::keys::{Keys, Search};
use super::sample::Sample;
use crate::Error;
use crate::effort::Effort;
use crate::listed::Offsets;
use crate::logarithm::{entropy, log2};
use crate::model::{Base, Guess, Predictor, Scales, slot};
use crate::records::{ByColumn, ColumnCounts, Records};
use crate::value::Value;

/// Fewer numbers than this say nothing about a base.
const MIN_NUMBERS: usize = 4;

/// A dictionary of numbers takes time, so it must save this fraction of their cost.
const DICTIONARY_SAVING_FRACTION: Cost = 16;

/// If a column's entries cost less than this, it has few values. Contexts are then judged by how well they
/// predict the values themselves, and not the outcomes of the guesses.
const FEW_VALUES_COST: Cost = 4 * BIT;

/// The cost of a string in a column of numbers that has no dictionary. Such a string is coded as a distance
/// among all the strings.
const STRAY_STRING_COST: Cost = 12 * BIT;

/// The base is chosen again if the missed cells that repeat the previous value exceed this fraction of all
/// missed cells. Fewer than `MIN_MISSES` missed cells count as that many.
const REPEATS_FRACTION: usize = 8;
const MIN_MISSES: usize = 32;

pub(crate) struct Trained {
    pub(crate) predictors: Vec<Predictor>,
    pub(crate) offsets: Vec<Offsets>,
    pub(crate) by_column: ByColumn,
}

pub(crate) fn train(records: &Records, effort: &Effort) -> Result<Trained, Error> {
    let (by_column, picked) = gather(records, effort)?;
    let search = Search { far: Far::new(&by_column), numbering: Numbering::new() };
    let mut trainer = Trainer { effort: *effort, scales: Scales::new(&records.shapes), search };
    let train = |(column, (picked, counts)): (usize, (Picked, &ColumnCounts))| {
        if picked.places.is_empty() {
            return (untrained(column, counts), Offsets::new());
        }
        trainer.effort = effort.for_column(counts.cells as usize);
        let sample = Sample::new(column, picked, records, &mut trainer.search.far, &trainer.effort);
        (trainer.predictor(counts, &sample), sample.offsets)
    };
    let (predictors, offsets) = picked.into_iter().zip(&records.columns).enumerate().map(train).unzip();
    drop(trainer);
    Ok(Trained { predictors, offsets, by_column })
}

/// The mean cost of a value that no guess has, and the residual of each cell of the sample that is a number.
struct Misses {
    cost: Cost,
    residuals: Vec<i64>,
}

struct Trainer<'text> {
    effort: Effort,
    scales: Scales,
    search: Search<'text>,
}

impl Trainer<'_> {
    fn predictor(&mut self, counts: &ColumnCounts, sample: &Sample) -> Predictor {
        let mut predictor = untrained(sample.column, counts);
        let (values, last) = (&sample.values, sample.held(slot::of_column(sample.column, slot::VALUE)));
        let changed: Vec<usize> = (0..values.len()).filter(|&cell| values[cell] != last[cell]).collect();
        if changed.len() < 2 {
            return predictor;
        }
        let keys = Keys::new(sample, self.effort.model, &mut self.search);
        let mut misses = self.fit_misses(&mut predictor, sample, &keys, &changed, counts.changes);
        let costs = [misses.cost + BIT, Cost::from(counts.cells) / values.len() as Cost];
        let mut outcomes;
        (predictor.guesses, outcomes) = guesses::choose(sample, &keys, costs, &self.effort, &mut self.search);
        if self.effort.guesses == 1
            && !predictor.has_dictionary
            && !does_guess_pay(&misses, &changed, &outcomes)
        {
            (predictor.guesses, outcomes) = (Vec::new(), vec![None; values.len()]);
        }
        // The first fit assumed that only changed values are missed. If many repeats are too, fit the real
        // misses.
        let missed: Vec<usize> = (0..values.len()).filter(|&cell| outcomes[cell].is_none()).collect();
        if REPEATS_FRACTION * missed.iter().filter(|&&cell| values[cell] == last[cell]).count()
            > missed.len().max(MIN_MISSES)
        {
            let count = (missed.len() as u64 * u64::from(counts.cells) / values.len() as u64) as u32;
            misses = self.fit_misses(&mut predictor, sample, &keys, &missed, count);
        }
        if self.effort.contexts > 0 {
            let symbol = |(cell, outcome): (usize, &Option<u8>)| match (outcome, predictor.has_dictionary) {
                (_, true) if misses.cost < FEW_VALUES_COST => values[cell].0,
                (Some(guess), _) => u64::from(*guess),
                (None, true) => values[cell].0,
                (None, false) => {
                    Value::new(values[cell].shape(), cost::bucket(misses.residuals[cell]).0 as i64).0
                }
            };
            let symbols: Vec<u64> = outcomes.iter().enumerate().map(symbol).collect();
            predictor.contexts =
                contexts::choose(sample, &keys, &symbols, &self.effort, &mut self.search.numbering);
        }
        predictor
    }

    /// Chooses the base, and whether to have a dictionary, for these `cells` of the sample. The whole column
    /// has `count` such cells.
    fn fit_misses(
        &mut self,
        predictor: &mut Predictor,
        sample: &Sample,
        keys: &Keys,
        cells: &[usize],
        count: u32,
    ) -> Misses {
        let values = &sample.values;
        let numbers: Vec<usize> = cells.iter().copied().filter(|&cell| values[cell].is_number()).collect();
        // A new string costs the same however it is predicted, so a column of strings is priced by its
        // repeated strings.
        let (mut literal, mut residuals) = (Cost::from(log2().of(count.into())), vec![0; values.len()]);
        if numbers.len() >= MIN_NUMBERS {
            let trial = Trial { sample, cells: &numbers, scales: &self.scales, step: predictor.step };
            let choice = trial.best(keys, &self.effort, &mut self.search);
            numbers
                .iter()
                .zip(choice.residuals)
                .for_each(|(&cell, residual)| residuals[cell] = residual / predictor.step);
            (predictor.base, literal) =
                (choice.base, (choice.cost + shapes_cost(values, &numbers)) / numbers.len() as Cost);
        }
        let entry = self.entry_cost(cells.iter().map(|&cell| values[cell]), count, literal);
        let strays = (cells.len() - numbers.len()) as Cost * STRAY_STRING_COST / cells.len() as Cost;
        predictor.has_dictionary = 2 * numbers.len() < cells.len()
            || entry + literal / DICTIONARY_SAVING_FRACTION < literal + strays;
        Misses { cost: if predictor.has_dictionary { entry } else { literal }, residuals }
    }

    /// The mean cost of a value under a dictionary, from a sample of the column's `changes`. A new one costs
    /// `literal`.
    fn entry_cost(
        &mut self,
        values: impl ExactSizeIterator<Item = Value>,
        changes: u32,
        literal: Cost,
    ) -> Cost {
        let (numbers, distinct) = self.search.numbering.number(values.map(|value| value.0));
        let mut counts = vec![0; distinct];
        numbers.iter().for_each(|&number| counts[usize::from(number)] += 1);
        let (len, with_count) = (numbers.len() as u64, |wanted: usize| {
            counts.iter().filter(|&&count| count == wanted).count() as u64
        });
        // Chao's estimator gives the number of values that the sample lacks, from those that it has once and
        // twice.
        let (once, twice, changes) = (with_count(1), with_count(2), u64::from(changes).max(len));
        let unseen = (once * once.saturating_sub(1) / (2 * (twice + 1))).min((changes - len) * once / len);
        let entropy = entropy(counts.iter().copied());
        let spread = once * Cost::from(log2().of(once + unseen) - log2().of(once));
        let novel = (distinct as u64 + unseen).min(changes);
        ((changes - novel) * ((entropy + spread) / len)
            + novel * literal
            + cost::of_flags(novel as usize, changes as usize))
            / changes
    }
}

/// Whether the guess saves more than its flags cost. It was chosen as if every miss cost the same, but it may
/// be right only where the base already predicts well.
fn does_guess_pay(misses: &Misses, changed: &[usize], outcomes: &[Option<u8>]) -> bool {
    /// The trust in a guess partly predicts whether it is right, so its flags cost only this percentage of
    /// their entropy.
    const FLAGS_PERCENT: Cost = 60;
    let cost = |is_guessed: bool| {
        let cells = changed.iter().filter(|&&cell| !is_guessed || outcomes[cell].is_none());
        cost::of_residuals(cells.map(|&cell| misses.residuals[cell]))
    };
    let (hits, changed_hits) =
        (outcomes.iter().flatten().count(), changed.iter().filter(|&&cell| outcomes[cell].is_some()).count());
    let saving = cost(false).saturating_sub(cost(true)) + (hits - changed_hits) as Cost * misses.cost;
    100 * saving > FLAGS_PERCENT * cost::of_flags(hits, outcomes.len())
}

/// What it costs to say where the shape of the literals at `cells` changes.
fn shapes_cost(values: &[Value], cells: &[usize]) -> Cost {
    let changes = cells.windows(2).filter(|pair| values[pair[0]].shape() != values[pair[1]].shape()).count();
    cost::of_flags(changes, cells.len())
}

/// The predictor of a column that changes too seldom for a trial. Training also starts from it.
fn untrained(column: usize, counts: &ColumnCounts) -> Predictor {
    let last = Guess::Copy(slot::of_column(column, slot::VALUE));
    Predictor {
        guesses: if counts.is_choice() {
            vec![Guess::Recall([slot::NODE, slot::NOTHING])]
        } else {
            vec![last]
        },
        contexts: Vec::new(),
        has_dictionary: true,
        base: Base::of(slot::of_column(column, slot::NUMBER)),
        step: u32::try_from(counts.divisor)
            .ok()
            .filter(|_| counts.changes > 2)
            .map_or(1, |step| step.max(1).into()),
    }
}
