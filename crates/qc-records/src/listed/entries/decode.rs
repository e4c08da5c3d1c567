//! From a column's symbols to the entries of its cells.

use std::hint::select_unpredictable as select;

use qc_ac::field::{FieldError, check};
use qc_ac::memory::{recycle, uncleared};

use super::{FIRST_EARLIER, GUESS, Keys, NEW, form, ranks};
use crate::Error;
use crate::listed::recall::{BITS, SITUATIONS};
use crate::series::{Reader, Role, Series};

/// Each symbol is first turned into a *code*. The guess has this code. A new entry has −1, and the entry *k*
/// before the newest has −2 − *k*. A code of 0 or more is the number of an entry.
const GUESS_CODE: i32 = i32::MIN;

/// If at most this fraction of the guesses are wrong, a branch on the guess is quicker than branchless code.
const STEADY_FRACTION: usize = 12;

/// A column's entries, as far as they are known before any series is decoded.
pub(in crate::listed) struct Described<'bytes> {
    /// The length of the column's list.
    pub(in crate::listed) len: usize,
    /// The column's recall has 2^`bits` slots. It is `None` if there is no recall.
    pub(in crate::listed) bits: Option<usize>,
    weights: Option<Series<'bytes>>,
    /// One series for each situation, or a single series if there are no keys. It is empty if each cell has a
    /// new entry.
    symbols: Vec<Series<'bytes>>,
}

impl<'bytes> Described<'bytes> {
    pub(in crate::listed) fn read(
        cells: usize,
        has_keys: bool,
        reader: &mut Reader<'bytes>,
    ) -> Result<Self, FieldError> {
        let form = reader.number(Role::Form, "form of a column's entries", form::BY_WEIGHT)?;
        if form == form::ALL_NEW {
            return Ok(Self { len: cells, bits: None, weights: None, symbols: Vec::new() });
        }
        let len =
            check("number of entries", reader.integer(Role::Count, "number of entries")? as u64, 1..=cells)?;
        let weights = (form == form::BY_WEIGHT).then(|| reader.series(Role::Symbol, len)).transpose()?;
        let (mut counts, mut bits) = (vec![cells], None);
        if has_keys {
            bits = Some(check(
                "size of a recall",
                reader.integer(Role::Form, "size of a recall")? as u64,
                BITS,
            )?);
            for situation in 0..SITUATIONS - 1 {
                let count =
                    reader.number(Role::Count, "number of cells in a situation", counts[situation])?;
                let left = std::mem::replace(&mut counts[situation], count) - count;
                counts.push(left);
            }
        }
        let symbols =
            counts.into_iter().map(|count| reader.series(Role::Symbol, count)).collect::<Result<_, _>>()?;
        Ok(Self { len, bits, weights, symbols })
    }

    /// Writes each cell's entry to `cells`, numbering the entries from `first`. Returns the first cell of
    /// each entry, or `None` if every cell has an entry of its own.
    pub(in crate::listed) fn decode(
        &self,
        keys: Option<Keys>,
        first: u32,
        cells: &mut [u32],
    ) -> Result<Option<Vec<u32>>, Error> {
        if self.symbols.is_empty() {
            cells.iter_mut().zip(first..).for_each(|(cell, entry)| *cell = entry);
            return Ok(None);
        }
        let ((codes, cursors), mut firsts) = (self.codes(cells.len())?, uncleared(self.len + 1)?);
        let is_steady = || {
            STEADY_FRACTION
                * codes.iter().map(|&code| u32::from(code != GUESS_CODE as u32)).sum::<u32>() as usize
                <= codes.len()
        };
        let step = Step { firsts: &mut firsts, first, cell: 0, next: 0 };
        let entries = match keys {
            Some(keys) if is_steady() => step.recalled::<true>(keys, &codes, cursors, cells),
            Some(keys) => step.recalled::<false>(keys, &codes, cursors, cells),
            None if is_steady() => step.after_latest::<true>(&codes, cells),
            None => step.after_latest::<false>(&codes, cells),
        };
        check("number of new entries", entries.into(), self.len..=self.len)?;
        recycle(codes);
        firsts.truncate(self.len);
        Ok(Some(firsts))
    }

    /// Decodes the symbols of all situations into one list of codes. Also returns where each situation starts
    /// in that list.
    fn codes(&self, cells: usize) -> Result<(Vec<u32>, [usize; SITUATIONS]), Error> {
        let (mut codes, mut starts, mut end) = (uncleared::<u32>(cells)?, [0; _], 0);
        for (series, start) in self.symbols.iter().zip(&mut starts) {
            (*start, end) = (end, end + series.len());
            series.decode_into(&mut codes[*start..end])?;
        }
        let Some(weights) = &self.weights else {
            codes
                .iter_mut()
                .for_each(|code| *code = select(*code == GUESS, GUESS_CODE as u32, code.wrapping_neg()));
            return Ok((codes, starts));
        };
        let mut by_symbol = vec![GUESS_CODE as u32; FIRST_EARLIER as usize + self.len];
        by_symbol[NEW as usize] = NEW.wrapping_neg();
        ranks(&weights.decode()?)
            .zip(0..)
            .for_each(|(rank, entry)| by_symbol[(FIRST_EARLIER + rank) as usize] = entry);
        codes.iter_mut().for_each(|code| *code = by_symbol[(by_symbol.len() - 1).min(*code as usize)]);
        Ok((codes, starts))
    }
}

/// Turns codes into entries.
struct Step<'column> {
    /// The first cell of each entry. It has one spare element, so that every cell can write to it without a
    /// branch.
    firsts: &'column mut [u32],
    first: u32,
    cell: u32,
    /// The number of entries so far.
    next: u32,
}

impl Step<'_> {
    #[inline(always)]
    fn entry<const IS_STEADY: bool>(&mut self, output: &mut u32, code: u32, guess: u32) -> u32 {
        if IS_STEADY && code as i32 == GUESS_CODE {
            (*output, self.cell) = (self.first + guess, self.cell + 1);
            return guess;
        }
        let (spare, named) =
            (self.firsts.len() - 1, code.wrapping_add(select((code as i32) < 0, self.next + 1, 0)));
        let entry = select(code as i32 == GUESS_CODE, guess, named.min(spare as u32 - 1));
        self.firsts[spare.min(self.next as usize)] = self.cell;
        (*output, self.cell, self.next) =
            (self.first + entry, self.cell + 1, self.next + u32::from(code as i32 == -1));
        entry
    }

    /// Decodes a column without keys, in which each cell guesses the previous entry. Returns the number of
    /// entries.
    #[inline(never)]
    fn after_latest<const IS_STEADY: bool>(self, codes: &[u32], cells: &mut [u32]) -> u32 {
        let (mut step, mut latest) = (Step { ..self }, 0);
        for (cell, &code) in cells.iter_mut().zip(codes) {
            latest = step.entry::<IS_STEADY>(cell, code, latest);
        }
        step.next
    }

    /// Decodes a column whose guesses are recalled under `keys`. Returns the number of entries.
    #[inline(never)]
    fn recalled<const IS_STEADY: bool>(
        self,
        keys: Keys,
        codes: &[u32],
        mut cursors: [usize; SITUATIONS],
        cells: &mut [u32],
    ) -> u32 {
        let mut step = Step { ..self };
        keys.each(
            cells,
            #[inline(always)]
            |cell, situation, guess| {
                cursors[situation] += 1;
                step.entry::<IS_STEADY>(cell, codes.get(cursors[situation] - 1).copied().unwrap_or(0), guess)
            },
        );
        step.next
    }
}
