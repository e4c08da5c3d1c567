//! The choices of node, which give the nodes of all cells.
//!
//! A choice is guessed from the few choices before it. Its symbol goes to a series that depends on its column
//! and on how far the guess is trusted. Columns with few choices share their series. A *steady* column, whose
//! choice seldom changes, simply guesses its latest choice.

use qc_ac::field::FieldError;
use qc_ac::memory::uncleared;

use super::chains::{self, Chains};
use super::recall::{Recall, SITUATIONS};
use crate::Error;
use crate::hash::GOLDEN;
use crate::records::{ColumnCounts, Next, Node, Records};
use crate::series::{Reader, Role, Writer};

/// The symbols of a choice. They name the guess, the first node that no cell has used, a used node that is
/// new to this column, or a node of this column by its rank.
const GUESS: u32 = 0;
const UNUSED: u32 = 1;
const BORROWED: u32 = 2;
const FIRST_RANK: u32 = 3;

/// The guess comes from this many choices.
const ORDER: u32 = 5;

/// How a column's choices are coded.
mod form {
    pub(super) const SHARED: u32 = 0;
    pub(super) const OWN: u32 = 1;
    pub(super) const STEADY: u32 = 2;
}

/// A column needs this many choices to get series of its own.
const MIN_OWN_CHOICES: u32 = 400;
/// A column is steady if at most this fraction of its choices differ from the one before.
const STEADY_FRACTION: u32 = 48;

#[derive(Clone)]
struct Column {
    is_steady: bool,
    first_series: usize,
    latest: u16,
    /// The nodes that the column has chosen. A node that is named by its rank swaps with the one halfway to
    /// the front.
    ranked: Vec<u16>,
}

struct Model<'schema> {
    chains: Chains<'schema>,
    recall: Recall,
    columns: Vec<Column>,
}

/// What both the encoder and the decoder know before a choice is coded.
struct Question<'model> {
    cell: usize,
    series: usize,
    guess: u16,
    unused: u16,
    ranked: &'model mut Vec<u16>,
}

impl<'schema> Model<'schema> {
    /// Returns the model and its number of series.
    fn new(nodes: &'schema [Node], forms: &[u32], bits: usize) -> Result<(Self, usize), Error> {
        let mut series = SITUATIONS;
        let column = |&form: &u32| {
            let (first_series, own) = match form {
                form::SHARED => (0, 0),
                form::OWN => (series, SITUATIONS),
                _ => (series, 1),
            };
            series += own;
            Column { is_steady: form >= form::STEADY, first_series, latest: 0, ranked: Vec::new() }
        };
        let columns = forms.iter().map(column).collect();
        Ok((Self { chains: Chains::new(nodes), recall: Recall::new(bits)?, columns }, series))
    }

    /// Walks through this many `cells`. `answer` makes each choice. `visit` is called for each chain with its
    /// first cell, its first node and all its nodes. Fails if `answer` gives no node, or a node that does not
    /// exist.
    #[inline(always)]
    fn walk(
        &mut self,
        cells: usize,
        mut answer: impl FnMut(Question<'_>) -> Option<u16>,
        mut visit: impl FnMut(usize, u16, &[u16]),
    ) -> Result<(), Error> {
        let (mut cell, mut next, mut unused, mut history) = (0, Next::Node(0), 0, 0_u64);
        while cell < cells {
            let node = match next {
                Next::Node(node) => node,
                Next::Choice(column) => {
                    let Column { is_steady, first_series, latest, ranked } =
                        &mut self.columns[usize::from(column)];
                    let found = (!*is_steady).then(|| {
                        self.recall
                            .find((history ^ history >> u32::BITS ^ u64::from(column)).wrapping_mul(GOLDEN))
                    });
                    let (situation, guess) = found.as_ref().map_or((0, *latest), |found| {
                        (found.situation(), found.number_or((*latest).into()) as u16)
                    });
                    let question =
                        Question { cell, series: *first_series + situation, guess, unused, ranked };
                    *latest = answer(question).ok_or(Error::Cells(cell))?;
                    if let Some(found) = found {
                        found.learn((*latest).into());
                        // Each shift pushes the oldest choice out.
                        history = (history << u64::BITS.div_ceil(ORDER))
                            .wrapping_add(u64::from(*latest).wrapping_mul(GOLDEN));
                    }
                    *latest
                }
            };
            let chain = self.chains.get(node).ok_or(Error::Cells(cell))?;
            visit(cell, node, self.chains.members(chain));
            (cell, next, unused) = (cell + usize::from(chain.len), chain.next, unused.max(chain.node_limit));
        }
        Ok(())
    }
}

fn form_of(counts: &ColumnCounts) -> u32 {
    match counts.cells {
        _ if !counts.is_choice() => form::SHARED,
        cells if cells >= counts.changes.saturating_mul(STEADY_FRACTION) => form::STEADY,
        MIN_OWN_CHOICES.. => form::OWN,
        _ => form::SHARED,
    }
}

/// Writes the choices of `records`, with a recall of 2^`bits` slots.
pub(super) fn encode(records: &Records, bits: usize, writer: &mut Writer) -> Result<(), Error> {
    let forms: Vec<u32> = records.columns.iter().map(form_of).collect();
    let (mut model, count) = Model::new(&records.nodes, &forms, bits)?;
    let (mut symbols, mut borrowed) = (vec![Vec::new(); count], Vec::new());
    let answer = |Question { cell, series, guess, unused, ranked }: Question<'_>| {
        let node = records.cell_nodes[cell];
        let symbol = if node == guess {
            GUESS
        } else if let Some(rank) =
            (node != unused).then(|| ranked.iter().position(|&other| other == node)).flatten()
        {
            ranked.swap(rank, rank / 2);
            FIRST_RANK + rank as u32
        } else {
            ranked.push(node);
            borrowed.extend((node != unused).then_some(u32::from(node)));
            if node == unused { UNUSED } else { BORROWED }
        };
        symbols[series].push(symbol);
        Some(node)
    };
    model.walk(records.cell_nodes.len(), answer, |_, _, _| {})?;
    writer.series(Role::Symbol, &forms);
    for (role, series) in
        symbols.iter().map(|series| (Role::Symbol, series)).chain([(Role::Count, &borrowed)])
    {
        writer.number(Role::Count, series.len());
        writer.series(role, series);
    }
    Ok(())
}

/// Decodes the node of each of this many `cells`. Also returns how many cells use each node.
pub(super) fn decode(
    nodes: &[Node],
    [columns, cells, bits]: [usize; 3],
    reader: &mut Reader<'_>,
) -> Result<(Vec<u16>, Vec<u32>), Error> {
    let (mut model, count) = Model::new(nodes, &reader.series(Role::Symbol, columns)?.decode()?, bits)?;
    let mut take = |role: Role, left: &mut usize| {
        let len = reader.number(Role::Count, "number of choices", *left)?;
        *left -= len;
        Ok::<_, Error>(reader.series(role, len)?.decode::<u32>()?.into_iter())
    };
    let mut left = cells;
    let mut symbols = (0..count).map(|_| take(Role::Symbol, &mut left)).collect::<Result<Vec<_>, _>>()?;
    let mut borrowed = take(Role::Count, &mut (cells - left))?;
    let answer =
        |Question { series, guess, unused, ranked, .. }: Question<'_>| match symbols[series].next()? {
            GUESS => Some(guess),
            symbol @ (UNUSED | BORROWED) => {
                ranked.push(if symbol == UNUSED { unused } else { borrowed.next()? as u16 });
                ranked.last().copied()
            }
            symbol => {
                let rank = (symbol - FIRST_RANK) as usize;
                let node = *ranked.get(rank)?;
                ranked.swap(rank, rank / 2);
                Some(node)
            }
        };
    let (mut cell_nodes, mut chain_uses, mut last) =
        (uncleared(cells + chains::MAX_LEN)?, vec![0; nodes.len()], 0);
    model.walk(
        cells,
        answer,
        #[inline(always)]
        |cell, first, members| {
            match <&[u16; chains::STRIDE]>::try_from(members) {
                Ok(members) => cell_nodes[cell..cell + chains::STRIDE].copy_from_slice(members),
                Err(_) => cell_nodes[cell..cell + members.len()].copy_from_slice(members),
            }
            (last, chain_uses[usize::from(first)]) = (cell, chain_uses[usize::from(first)] + 1);
        },
    )?;
    cell_nodes.truncate(cells);
    if symbols.iter().any(|series| series.len() > 0) {
        return Err(FieldError::Unreadable("number of choices").into());
    }
    let uses = count_nodes(&mut model.chains, chain_uses, &cell_nodes[last..]);
    Ok((cell_nodes, uses))
}

/// Counts the uses of each node from the uses of each chain. `last` has the nodes of the final chain, which
/// the end of the text may have cut short.
fn count_nodes(chains: &mut Chains<'_>, mut chain_uses: Vec<u32>, last: &[u16]) -> Vec<u32> {
    let mut uses = vec![0; chain_uses.len()];
    last.iter().for_each(|&node| uses[usize::from(node)] += 1);
    last.iter().take(1).for_each(|&first| chain_uses[usize::from(first)] -= 1);
    for (first, count) in (0..).zip(chain_uses).filter(|&(_, count)| count > 0) {
        for &node in chains.get(first).map_or(&[][..], |chain| &chains.members(chain)[..chain.len.into()]) {
            uses[usize::from(node)] += count;
        }
    }
    uses
}
