//! Decoding the listed model: first the nodes of all cells, and then the columns that are wanted.

use std::ops::Range;

use qc_ac::Instructions;
use qc_ac::field::{FieldError, check};
use qc_ac::memory::{recycle, uncleared};

use super::entries::{self, Keys};
use super::links::{self, Cells, Links, Parents};
use super::recall::{BITS, Recall};
use super::rule::{NODES, Rule};
use super::{choices, literals};
use crate::Error;
use crate::codec::Head;
use crate::delimited::Seal;
use crate::model::Scales;
use crate::schema::Schema;
use crate::series::{Reader, Role};
use crate::strings;
use crate::value::Value;

/// A column that has cells.
struct Column<'bytes> {
    rule: Rule,
    links: Links,
    entries: entries::Described<'bytes>,
    literals: literals::Described<'bytes>,
    /// Where the column's list starts in [`Table::lists`].
    first_entry: usize,
    /// The column's own coded bytes, which its checksum covers.
    leaves: &'bytes [u8],
    checksum: Option<u32>,
    is_decoded: bool,
}

/// All the cells of a text. The ranges of `entries` and `lists` that belong to columns not yet decoded hold
/// arbitrary data.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) cell_nodes: Vec<u16>,
    /// Where each column's cells are in `entries`.
    pub(crate) columns: Vec<Range<usize>>,
    /// For each cell, the index of its value in `lists`. One extra entry at the end stands for a cell with no
    /// value.
    pub(crate) entries: Vec<u32>,
    pub(crate) lists: Vec<Value>,
}

pub(crate) struct Decoder<'bytes> {
    schema: &'bytes Schema,
    columns: Vec<Option<Column<'bytes>>>,
    /// The coded bytes that all columns need. They lie before and after the columns' own bytes.
    shared: [&'bytes [u8]; 2],
    /// The stored checksum of `shared` and the other streams, if there is a seal.
    shared_checksum: Option<u32>,
    pub(crate) seal: Option<Seal>,
    pub(crate) table: Table,
}

impl<'bytes> Decoder<'bytes> {
    /// The most memory that the decoder's recalls take.
    pub(crate) const TABLE_BYTES: usize = (2 * Recall::SLOT_BYTES) << *BITS.end();

    pub(crate) fn new(head: &'bytes Head<'_>, instructions: Instructions) -> Result<Self, Error> {
        let &Head { params, ref schema, cells: bytes, .. } = head;
        let (mut reader, cells) = (Reader::new(bytes, instructions)?, params.setup.cells);
        let choice_bits = check("size of a recall", params.setup.recall_bits.into(), BITS)?;
        let (cell_nodes, uses) =
            choices::decode(&schema.nodes, [params.columns, cells, choice_bits], &mut reader)?;
        let (mut shared, mut counts) =
            ([&bytes[..bytes.len() - reader.unread().len()], &[]], vec![0; params.columns]);
        for (node, uses) in schema.nodes.iter().zip(uses) {
            node.column.into_iter().for_each(|column| counts[usize::from(column)] += uses);
        }
        let (mut columns, entry_count) = describe(schema, &counts, params.words, &mut reader)?;
        let (mut checksum, mut seal) = (None, None);
        if reader.number(Role::Form, "flag for a seal", 1)? == 1 {
            let unread = reader.unread();
            seal = Some(Seal::read(params.columns, &mut reader)?);
            shared[1] = &unread[..unread.len() - reader.unread().len()];
            let mut checksums = reader.unread().as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
            let mut next =
                || checksums.next().ok_or(FieldError::Unreadable("checksum of a column")).map(Some);
            checksum = next()?;
            for column in columns.iter_mut().flatten().filter(|column| !column.leaves.is_empty()) {
                column.checksum = next()?;
            }
        }
        let ranges = strings::starts(&counts)
            .into_iter()
            .zip(&counts)
            .map(|(start, &count)| start as usize..(start + count) as usize);
        let (ranges, valued): (Vec<Range<usize>>, u32) = (ranges.collect(), counts.iter().sum());
        let (mut entries, mut lists) = (uncleared(valued as usize + 1)?, uncleared(entry_count + 1)?);
        (entries[valued as usize], lists[entry_count]) = (entry_count as u32, Value::NONE);
        Ok(Self {
            schema,
            columns,
            shared,
            shared_checksum: checksum,
            seal,
            table: Table { cell_nodes, columns: ranges, entries, lists },
        })
    }

    /// The bytes of each column's own series.
    pub(crate) fn column_bytes(&self) -> Vec<usize> {
        self.columns.iter().map(|column| column.as_ref().map_or(0, |column| column.leaves.len())).collect()
    }

    /// Whether the block has a seal, and the bytes that all columns share match its checksum. `others` is the
    /// checksum of the other streams.
    pub(crate) fn is_sealed_by(&self, others: u32) -> bool {
        let mut shared = crc32fast::Hasher::new_with_initial(others);
        self.shared.iter().for_each(|bytes| shared.update(bytes));
        self.shared_checksum == Some(shared.finalize())
    }

    /// Whether each column that has been decoded has passed its checksum.
    pub(crate) fn is_intact(&self) -> bool {
        let mut decoded = self.columns.iter().flatten().filter(|column| column.is_decoded);
        decoded
            .all(|column| column.checksum.is_none_or(|checksum| checksum == crc32fast::hash(column.leaves)))
    }

    /// The range of [`Table::lists`] that holds the list of `column`.
    pub(crate) fn list(&self, column: usize) -> Range<usize> {
        self.columns[column]
            .as_ref()
            .map_or(0..0, |column| column.first_entry..column.first_entry + column.entries.len)
    }

    /// Decodes the `wanted` columns and their parents. Columns that are already decoded are skipped.
    pub(crate) fn decode(
        &mut self,
        mut wanted: Vec<bool>,
        progress: &dyn Fn(usize, usize),
    ) -> Result<(), Error> {
        for (number, column) in self.columns.iter().enumerate().rev() {
            match column {
                Some(column) if wanted[number] && !column.is_decoded => {
                    column
                        .rule
                        .parents()
                        .into_iter()
                        .filter(|&parent| parent != NODES)
                        .for_each(|parent| wanted[parent] = true);
                }
                _ => wanted[number] = false,
            }
        }
        let (table, schema) = (&mut self.table, self.schema);
        let columns = self.columns.iter_mut().enumerate().filter(|&(number, _)| wanted[number]);
        let mut columns: Vec<(usize, &mut Column<'_>)> =
            columns.filter_map(|(number, column)| Some((number, column.as_mut()?))).collect();
        let links = columns
            .iter_mut()
            .map(|(number, column)| (*number, table.columns[*number].len(), &mut column.links));
        links::walk(&schema.nodes, &table.cell_nodes, wanted.len(), links)?;
        let (scales, first_strings) = (Scales::new(&schema.shapes), strings::starts(&schema.string_counts));
        for (number, column) in columns {
            progress(table.columns[number].start, table.entries.len());
            table.decode(number, column, &scales, first_strings[number])?;
            (column.links, column.is_decoded) = (Links::default(), true);
        }
        Ok(())
    }
}

/// Reads the description of each column, without decoding its series. `counts` has each column's number of
/// cells. Also returns the total length of all the lists. Fails if the columns need more than this many
/// `words` of memory.
fn describe<'bytes>(
    schema: &Schema,
    counts: &[u32],
    words: usize,
    reader: &mut Reader<'bytes>,
) -> Result<(Vec<Option<Column<'bytes>>>, usize), FieldError> {
    let mut linked = Vec::new();
    for (number, predictor) in schema.predictors.iter().enumerate().filter(|&(number, _)| counts[number] > 0)
    {
        let rule = Rule::new(predictor, number);
        linked.push((number, rule, Links::read(&rule, reader)?));
    }
    let mut columns: Vec<Option<Column<'_>>> = counts.iter().map(|_| None).collect();
    let (mut first_entry, mut needed) =
        (0, super::working_words(counts.iter().max().map_or(0, |&most| most as usize)));
    for (number, rule, links) in linked {
        let (cells, unread) = (counts[number] as usize, reader.unread());
        let entries = entries::Described::read(cells, rule.keys.is_some(), reader)?;
        let literals = literals::Described::read(entries.len, &rule, reader)?;
        let (leaves, len) = (&unread[..unread.len() - reader.unread().len()], entries.len);
        needed = needed.saturating_add(super::words(cells, len, links.walked()));
        columns[number] = Some(Column {
            rule,
            links,
            entries,
            literals,
            first_entry,
            leaves,
            checksum: None,
            is_decoded: false,
        });
        first_entry += len;
    }
    check("memory that the columns need", needed as u64, 0..=words)?;
    Ok((columns, first_entry))
}

impl Table {
    fn decode(
        &mut self,
        number: usize,
        column: &Column<'_>,
        scales: &Scales,
        first_string: u32,
    ) -> Result<(), Error> {
        let (Column { rule, links, entries, literals, first_entry, .. }, range) =
            (column, self.columns[number].clone());
        let all = Cells::All(range.len());
        let keys = rule
            .keys
            .zip(entries.bits)
            .map(|(keys, bits)| Keys::new(rule, links.hashes(keys, all, self)?, bits));
        let firsts = entries.decode(keys.transpose()?, *first_entry as u32, &mut self.entries[range])?;
        let inputs = literals::Inputs::new(
            rule,
            scales,
            first_string,
            links,
            firsts.as_deref().map_or(all, Cells::These),
            self,
        )?;
        firsts.into_iter().for_each(recycle);
        literals.decode(inputs, &mut self.lists[*first_entry..][..entries.len])
    }
}

impl Parents for Table {
    fn cell_nodes(&self) -> &[u16] {
        &self.cell_nodes
    }

    #[inline(always)]
    fn column(&self, column: usize) -> (usize, impl Fn(usize) -> Value) {
        let (entries, lists) = (&self.entries[self.columns[column].clone()], &self.lists[..]);
        (entries.len(), move |at| lists[entries[at] as usize])
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.lists));
        recycle(std::mem::take(&mut self.entries));
        recycle(std::mem::take(&mut self.cell_nodes));
    }
}
