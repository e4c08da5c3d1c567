//! An array of few distinct numbers, as a sorted list of those and the rank of each site.

use hashbrown::HashMap;
use qc_ac::memory::zeroed;

use super::keys::{Keys, Number};
use crate::Error;

/// An array with up to this many distinct numbers is coded as ranks without a trial.
pub(super) const FEW_NUMBERS: usize = 256;

/// Ranks are not tried if the distinct numbers are more than this percentage of the sites. Each entry of the list
/// wastes a bit or two, and a repeat saves more in a longer float. The sites of the most common number, which may be a
/// background, are not counted.
fn max_distinct_percent(number: Number) -> u64 {
    if number == Number::F64 { 90 } else { 60 }
}

/// The distinct words in the order of their numbers, if they are few enough for ranks to be worth a trial.
pub(super) fn list(words: &[u64], number: Number) -> Result<Option<Vec<u64>>, Error> {
    let (keys, mut sorted) = (Keys::new(number), zeroed::<i64>(words.len())?);
    sorted.iter_mut().zip(words).for_each(|(key, &word)| *key = keys.key(word));
    sorted.sort_unstable();
    let most_common = sorted.chunk_by(i64::eq).map(<[i64]>::len).fold(0, usize::max);
    sorted.dedup();
    let is_repetitive =
        100 * sorted.len() as u64 <= max_distinct_percent(number) * (words.len() - most_common) as u64;
    Ok((is_repetitive || sorted.len() <= FEW_NUMBERS)
        .then(|| sorted.iter().map(|&key| keys.word(key)).collect()))
}

pub(super) fn of(words: &[u64], list: &[u64]) -> Result<Vec<u32>, Error> {
    let (mut rank_of, mut ranks) = (HashMap::new(), zeroed(words.len())?);
    rank_of.try_reserve(list.len()).map_err(|_| Error::OutOfMemory)?;
    rank_of.extend(list.iter().copied().zip(0..));
    ranks.iter_mut().zip(words).for_each(|(rank, word)| *rank = rank_of[word]);
    Ok(ranks)
}

pub(super) fn undo(ranks: &[u32], list: &[u64]) -> Result<Vec<u64>, Error> {
    let mut words = zeroed(ranks.len())?;
    for (word, &rank) in words.iter_mut().zip(ranks) {
        *word = *list.get(rank as usize).ok_or(Error::Malformed("has a rank beyond its list of numbers"))?;
    }
    Ok(words)
}
