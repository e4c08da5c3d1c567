//! Choosing a column's guesses, greedily: each is the one that saves most on the cells that are still missed.

use super::cost::{self, BIT, Cost};
use super::keys::{Key, Keys, Recalls, Search};
use super::sample::Sample;
use crate::effort::Effort;
use crate::model::{Guess, Model, Slot, slot};
use crate::value::Value;

/// A guess must save this much, which is about what it takes in the schema, and this much a cell for its
/// time.
const MIN_SAVING: Cost = 10 * BIT;
const MIN_SAVING_PER_CELL: Cost = BIT / 128;

/// A set of a sample's cells. Sets are intersected and counted a word at a time, which `bitvec` does far
/// slower.
type Cells = Vec<u64>;

fn cells(len: usize, mut is_member: impl FnMut(usize) -> bool) -> Cells {
    let word = |start: usize| {
        (start..len.min(start + u64::BITS as usize))
            .fold(0, |word, cell| word | u64::from(is_member(cell)) << (cell - start))
    };
    (0..len).step_by(u64::BITS as usize).map(word).collect()
}

/// How a guess does on a sample.
struct Score {
    guess: Guess,
    /// The cells where the guess has a value, where it was right the time before, and where it is right.
    offered: Cells,
    trusted: Cells,
    right: Cells,
    /// Whether the guess was looked up in the whole column, and not only in the sample.
    is_far: bool,
}

impl Score {
    fn of_copy(slot: Slot, sample: &Sample) -> Self {
        let (held, len) = (sample.held(slot), sample.values.len());
        let right = cells(len, |cell| held[cell] == sample.values[cell]);
        let trusted = cells(len, |cell| cell > 0 && held[cell - 1] == sample.values[cell - 1]);
        Self { guess: Guess::Copy(slot), offered: cells(len, |_| true), trusted, right, is_far: false }
    }

    fn of_recall(&Recalls { slots, ref values, is_far }: &Recalls, sample: &Sample) -> Self {
        let (offered, right) = (
            cells(values.len(), |cell| values[cell][0] != Value::NONE),
            cells(values.len(), |cell| values[cell][0] == sample.values[cell]),
        );
        let trusted = cells(values.len(), |cell| {
            (values[cell][0] == values[cell][1]) & (values[cell][1] != Value::NONE)
        });
        Self { guess: Guess::Recall(slots), offered, trusted, right, is_far }
    }

    /// What the guess saves on the `missed` cells, each of which would otherwise cost `miss`.
    fn saving(&self, missed: &Cells, miss: Cost, growth: Cost) -> Cost {
        let mut counts = [0; 4];
        for (((missed, offered), trusted), right) in
            missed.iter().zip(&self.offered).zip(&self.trusted).zip(&self.right)
        {
            let sets = [offered & trusted, trusted & right, offered & !trusted, right & !trusted];
            counts
                .iter_mut()
                .zip(sets)
                .for_each(|(count, set)| *count += (set & missed).count_ones() as usize);
        }
        let [trusted, trusted_right, doubted, doubted_right] = counts;
        let flags = cost::of_flags(trusted_right, trusted) + cost::of_flags(doubted_right, doubted);
        let saving = ((trusted_right + doubted_right) as Cost * miss).saturating_sub(flags);
        // Over the whole column, a key recurs more often than within the sample.
        let (asked, total) = (
            (trusted + doubted) as Cost,
            missed.iter().map(|word| Cost::from(word.count_ones())).sum::<Cost>(),
        );
        let later = if self.is_far { 0 } else { (total - asked).min(growth * asked) / 2 };
        saving + saving * later / (asked + 8)
    }
}

/// Chooses the guesses. Also returns, for each cell of the sample, the number of the first guess that is
/// right.
///
/// A cell that no guess has costs `miss`. The column has `growth` times as many cells as the sample.
pub(super) fn choose(
    sample: &Sample,
    keys: &Keys,
    [miss, growth]: [Cost; 2],
    effort: &Effort,
    search: &mut Search<'_>,
) -> (Vec<Guess>, Vec<Option<u8>>) {
    let len = sample.values.len();
    let can_copy = |(slot, held): &&(Slot, Vec<Value>)| {
        let is_latest = slot::column_of(*slot).is_some_and(|(_, view)| view == slot::VALUE);
        (is_latest || effort.model != Model::Listed)
            && ![slot::NODES, slot::NEXT_NODES, slot::LAST_THREE, slot::LAST_EIGHT].contains(slot)
            && held.iter().zip(&sample.values).any(|(held, value)| held == value)
    };
    let mut scores: Vec<Score> =
        sample.slots.iter().filter(can_copy).map(|(slot, _)| Score::of_copy(*slot, sample)).collect();
    scores.extend(keys.0.iter().map(|key| Score::of_recall(&key.recalls, sample)));
    let mut missed = cells(len, |_| true);
    // A recall takes longer than a copy, so it must be clearly better.
    let merit = |score: &Score, missed: &Cells| {
        let saving = score.saving(missed, miss, growth);
        match score.guess {
            Guess::Copy(_) => saving,
            Guess::Recall([_, slot::NOTHING]) => saving.saturating_sub(MIN_SAVING / 2 + saving / 256),
            Guess::Recall(_) => saving.saturating_sub(MIN_SAVING + saving / 64),
        }
    };
    if effort.tries_pairs {
        let singles = &scores[scores.len() - keys.0.len()..];
        let best = singles
            .iter()
            .zip(0..keys.0.len())
            .rev()
            .max_by_key(|(score, _)| merit(score, &missed))
            .map(|(_, at)| at);
        // A value may follow from two others, though neither predicts it alone. The nearest parent is the
        // likeliest to be one of the two.
        let is_parent =
            |key: &Key| slot::column_of(key.slot).is_some_and(|(other, _)| other != sample.column);
        let nearest = keys.0.iter().position(is_parent).filter(|&at| Some(at) != best);
        for first in [best, nearest].into_iter().flatten().map(|at| &keys.0[at]) {
            scores.extend(
                keys.pairs(first, sample, search).iter().map(|recalls| Score::of_recall(recalls, sample)),
            );
        }
    }
    let (mut guesses, mut outcomes) = (Vec::new(), vec![None; len]);
    while guesses.len() < effort.guesses
        && let Some((saving, best)) =
            scores.iter().rev().map(|score| (merit(score, &missed), score)).max_by_key(|&(saving, _)| saving)
        && saving > MIN_SAVING + MIN_SAVING_PER_CELL * len as Cost
    {
        for (cell, outcome) in outcomes.iter_mut().enumerate().filter(|(_, outcome)| outcome.is_none()) {
            *outcome = (best.right[cell / u64::BITS as usize] >> (cell % u64::BITS as usize) & 1 == 1)
                .then_some(guesses.len() as u8);
        }
        missed.iter_mut().zip(&best.right).for_each(|(missed, right)| *missed &= !right);
        guesses.push(best.guess);
    }
    (guesses, outcomes)
}
