//! From a column's values to its list and its symbols.

use std::hint::select_unpredictable as select;

use qc_ac::memory::{recycle, uncleared};

use super::{FIRST_EARLIER, GUESS, Keys, NEW, form, order, ranks};
use crate::Error;
use crate::listed::dictionary::Dictionary;
use crate::listed::recall::SITUATIONS;
use crate::series::{Role, Writer};
use crate::value::Value;

/// Which symbols a column's cells may have.
#[derive(Clone, Copy)]
pub(in crate::listed) struct Choice<'column> {
    pub(in crate::listed) is_guessed: bool,
    pub(in crate::listed) has_dictionary: bool,
    /// The parent's value at each cell. A cell that equals it always gets a new entry, since a copied literal
    /// is cheap.
    pub(in crate::listed) copied: Option<&'column [Value]>,
}

/// Writes the entries of the cells that have these `values`. Returns the first cell of each entry, or `None`
/// if every cell has an entry of its own.
pub(in crate::listed) fn encode(
    values: &[Value],
    keys: Option<(Keys, usize)>,
    choice: Choice<'_>,
    writer: &mut Writer,
) -> Result<Option<Vec<u32>>, Error> {
    if !choice.is_guessed && !choice.has_dictionary {
        writer.number(Role::Form, form::ALL_NEW);
        return Ok(None);
    }
    let (bits, mut situations) =
        (keys.as_ref().map(|&(_, bits)| bits), uncleared(keys.as_ref().map_or(0, |_| values.len()))?);
    let (mut symbols, mut firsts) = (uncleared(values.len())?, uncleared(values.len() + 1)?);
    let (keys, outputs) =
        (keys.map(|(keys, _)| keys), (&mut symbols[..], &mut situations[..], &mut firsts[..]));
    let entries = if choice.has_dictionary {
        let mut dictionary = Dictionary::new();
        symbolise(
            keys,
            choice.is_guessed,
            outputs,
            #[inline(always)]
            |cell, _, next| match choice.copied {
                Some(copied) if copied[cell] == values[cell] => next,
                _ => dictionary.entry(values[cell], next),
            },
        )
    } else {
        symbolise(
            keys,
            true,
            outputs,
            #[inline(always)]
            |cell, (guess, first), next| select(values[first] == values[cell], guess, next),
        )
    };
    firsts.truncate(entries);
    let weights = choice.has_dictionary.then(|| order::weights(&symbols, entries)).flatten();
    writer.number(Role::Form, if weights.is_some() { form::BY_WEIGHT } else { form::BY_AGE });
    writer.number(Role::Count, entries);
    if let Some(weights) = &weights {
        writer.series(Role::Symbol, weights);
        let renamed: Vec<u32> =
            [GUESS, NEW].into_iter().chain(ranks(weights).map(|rank| FIRST_EARLIER + rank)).collect();
        symbols.iter_mut().for_each(|symbol| *symbol = renamed[*symbol as usize]);
    } else if choice.has_dictionary {
        name_by_age(&mut symbols);
    }
    match bits {
        Some(bits) => write_by_situation(&symbols, &situations, bits, writer)?,
        None => writer.series(Role::Symbol, &symbols),
    }
    recycle(symbols);
    recycle(situations);
    Ok(Some(firsts))
}

/// Fills in each cell's symbol and situation and each entry's first cell. Returns the number of entries. At
/// this stage a symbol names an earlier entry by its number.
///
/// `entry` chooses a cell's entry. It is given the cell, the guessed entry with that entry's first cell, and
/// the next new entry.
#[inline(never)]
fn symbolise(
    keys: Option<Keys>,
    is_guessed: bool,
    (symbols, situations, firsts): (&mut [u32], &mut [u8], &mut [u32]),
    mut entry: impl FnMut(usize, (u32, usize), u32) -> u32,
) -> usize {
    let mut step = Step { firsts, is_guessed, cell: 0, next: 0 };
    let (mut situations, mut latest) = (situations.iter_mut(), 0);
    match keys {
        Some(keys) => keys.each(
            symbols,
            #[inline(always)]
            |symbol, situation, guess| {
                situations.next().into_iter().for_each(|each| *each = situation as u8);
                step.symbol(symbol, guess, &mut entry)
            },
        ),
        None => {
            for symbol in symbols {
                latest = step.symbol(symbol, latest, &mut entry);
            }
        }
    }
    step.next as usize
}

struct Step<'column> {
    firsts: &'column mut [u32],
    is_guessed: bool,
    cell: usize,
    /// The number of entries so far.
    next: u32,
}

impl Step<'_> {
    /// Returns the cell's entry.
    #[inline(always)]
    fn symbol(
        &mut self,
        symbol: &mut u32,
        guess: u32,
        entry: &mut impl FnMut(usize, (u32, usize), u32) -> u32,
    ) -> u32 {
        self.firsts[self.next as usize] = self.cell as u32;
        let entry = entry(self.cell, (guess, self.firsts[guess as usize] as usize), self.next);
        *symbol = select(
            entry == self.next,
            NEW,
            select((entry == guess) & self.is_guessed, GUESS, FIRST_EARLIER + entry),
        );
        (self.cell, self.next) = (self.cell + 1, self.next + u32::from(entry == self.next));
        entry
    }
}

fn name_by_age(symbols: &mut [u32]) {
    let mut next = 0;
    for symbol in symbols {
        next += u32::from(*symbol == NEW);
        *symbol =
            select(*symbol < FIRST_EARLIER, *symbol, (next + 2 * FIRST_EARLIER - 1).wrapping_sub(*symbol));
    }
}

fn write_by_situation(
    symbols: &[u32],
    situations: &[u8],
    bits: usize,
    writer: &mut Writer,
) -> Result<(), Error> {
    let count = |wanted: usize| {
        situations.iter().map(|&situation| u32::from(situation == wanted as u8)).sum::<u32>() as usize
    };
    let counts: [usize; SITUATIONS] = std::array::from_fn(count);
    let (mut ends, mut dealt) = (
        std::array::from_fn::<usize, SITUATIONS, _>(|at| counts[..at].iter().sum()),
        uncleared(symbols.len())?,
    );
    for (&symbol, &situation) in symbols.iter().zip(situations) {
        let end = &mut ends[usize::from(situation) % SITUATIONS];
        (dealt[*end], *end) = (symbol, *end + 1);
    }
    writer.number(Role::Form, bits);
    counts[..SITUATIONS - 1].iter().for_each(|&count| writer.number(Role::Count, count));
    ends.into_iter()
        .zip(counts)
        .for_each(|(end, count)| writer.series(Role::Symbol, &dealt[end - count..end]));
    recycle(dealt);
    Ok(())
}
