//! Finding the cell of each parent that goes with each cell of a column.

use qc_ac::field::FieldError;
use qc_ac::memory::{recycle, uncleared};

use super::recall::MULTIPLIERS;
use super::rule::{Input, NODES, Rule};
use crate::Error;
use crate::limits::MAX_TEXT_BYTES;
use crate::model::{held_nodes, slot};
use crate::records::Node;
use crate::series::{Reader, Role, Writer};
use crate::value::{Value, unzigzag, zigzag};

/// The parents whose cells keep in step with a column's cells, as in a table. With an offset of *d*, cell *i*
/// of the column goes with cell *i* + *d* of the parent.
pub(crate) type Offsets = Vec<(usize, isize)>;

/// Which cell of a parent goes with each cell of a column.
enum Link {
    /// The parent's cell has the same number, plus this offset.
    Offset(isize),
    /// The parent's latest cell before the column's cell. [`walk`] fills in the number of that cell for each
    /// cell of the column.
    Latest(Vec<u32>),
}

/// The links of one column, by parent.
#[derive(Default)]
pub(super) struct Links(Vec<(usize, Link)>);

/// The values of the columns that have been coded.
pub(super) trait Parents {
    fn cell_nodes(&self) -> &[u16];

    /// The number of cells of `column`, and a function that gives the value of each.
    fn column(&self, column: usize) -> (usize, impl Fn(usize) -> Value);
}

/// Some cells of a column.
#[derive(Clone, Copy)]
pub(super) enum Cells<'list> {
    /// All the cells of the column, and their number.
    All(usize),
    These(&'list [u32]),
}

impl Links {
    /// Writes the links that `rule` needs.
    pub(super) fn write(rule: &Rule, offsets: &Offsets, writer: &mut Writer) -> Self {
        let link = |parent: usize| {
            let offset = offsets.iter().find(|&&(other, _)| other == parent).map(|&(_, offset)| offset);
            if parent != NODES {
                writer.number(Role::Form, offset.map_or(0, |offset| 1 + zigzag(offset as i64) as usize));
            }
            (parent, offset.map_or(Link::Latest(Vec::new()), Link::Offset))
        };
        Self(rule.parents().into_iter().map(link).collect())
    }

    pub(super) fn read(rule: &Rule, reader: &mut Reader<'_>) -> Result<Self, FieldError> {
        let link = |parent: usize| {
            let form = if parent == NODES {
                0
            } else {
                reader.number(Role::Form, "offset of a parent", MAX_TEXT_BYTES)?
            };
            let offset = form.checked_sub(1).map(|folded| unzigzag(folded as u64) as isize);
            Ok((parent, offset.map_or(Link::Latest(Vec::new()), Link::Offset)))
        };
        rule.parents().into_iter().map(link).collect::<Result<_, _>>().map(Self)
    }

    /// How many of the links need [`walk`].
    pub(super) fn walked(&self) -> usize {
        self.0.iter().filter(|(_, link)| matches!(link, Link::Latest(_))).count()
    }

    /// The value of `input` at each of `cells`, or `None` if `input` does not come from a parent.
    pub(super) fn held(
        &self,
        input: Input,
        cells: Cells<'_>,
        parents: &impl Parents,
    ) -> Result<Option<Vec<Value>>, Error> {
        let mut held = uncleared(if input.parent().is_some() { cells.len() } else { 0 })?;
        self.visit(input, cells, parents, &mut held, |held, value| *held = value);
        Ok(input.parent().map(|_| held))
    }

    /// The hash of the values of `keys` at each of `cells`. A key that is a view of the column itself is left
    /// out.
    pub(super) fn hashes(
        &self,
        keys: [Input; 2],
        cells: Cells<'_>,
        parents: &impl Parents,
    ) -> Result<Vec<u64>, Error> {
        let mut hashes = uncleared(cells.len())?;
        let hash = |value: Value, key: usize| value.0.wrapping_mul(MULTIPLIERS[key]);
        self.visit(keys[0], cells, parents, &mut hashes, |sum, value| *sum = hash(value, 0));
        if keys[1].parent().is_some() {
            self.visit(keys[1], cells, parents, &mut hashes, |sum, value| {
                *sum = sum.wrapping_add(hash(value, 1))
            });
        }
        Ok(hashes)
    }

    /// For each of `cells`, calls `set` with the matching element of `output` and the value of `input` at
    /// that cell.
    fn visit<T>(
        &self,
        input: Input,
        cells: Cells<'_>,
        parents: &impl Parents,
        output: &mut [T],
        set: impl Fn(&mut T, Value),
    ) {
        let link = self.0.iter().find(|&&(parent, _)| Some(parent) == input.parent()).map(|(_, link)| link);
        match (input, link) {
            (Input::Nodes(slot::NODE), Some(link)) => {
                let nodes = parents.cell_nodes();
                link.each(cells, nodes.len(), output, |output, at| {
                    set(output, held_nodes(slot::NODE, nodes, at))
                });
            }
            (Input::Nodes(slot), Some(link)) => {
                let nodes = parents.cell_nodes();
                link.each(cells, nodes.len(), output, |output, at| set(output, held_nodes(slot, nodes, at)));
            }
            (Input::Value(parent), Some(link)) if parents.column(parent).0 > 0 => {
                let (len, value) = parents.column(parent);
                link.each(cells, len, output, |output, at| set(output, value(at)));
            }
            (Input::Change(parent), Some(link)) if parents.column(parent).0 > 0 => {
                let (len, value) = parents.column(parent);
                link.each(cells, len, output, |output, at| {
                    set(output, value(at).change_from(value(at.saturating_sub(1))))
                });
            }
            _ => output.iter_mut().for_each(|output| set(output, Value::NONE)),
        }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if let Self::Latest(numbers) = self {
            recycle(std::mem::take(numbers));
        }
    }
}

impl Cells<'_> {
    fn len(self) -> usize {
        match self {
            Self::All(len) => len,
            Self::These(cells) => cells.len(),
        }
    }
}

impl Link {
    /// For each of `cells`, calls `visit` with the matching element of `output` and the number of the
    /// parent's cell. The parent has `len` cells.
    #[inline(always)]
    fn each<T>(&self, cells: Cells<'_>, len: usize, output: &mut [T], visit: impl Fn(&mut T, usize)) {
        let (output, shifted) =
            (output.iter_mut(), |cell: usize, offset| cell.saturating_add_signed(offset).min(len - 1));
        match (self, cells) {
            (&Self::Offset(0), Cells::All(count)) if count <= len => {
                output.zip(0..count).for_each(|(output, cell)| visit(output, cell))
            }
            (&Self::Offset(offset), Cells::All(count)) => {
                output.zip(0..count).for_each(|(output, cell)| visit(output, shifted(cell, offset)));
            }
            (&Self::Offset(offset), Cells::These(cells)) => {
                output.zip(cells).for_each(|(output, &cell)| visit(output, shifted(cell as usize, offset)));
            }
            (Self::Latest(numbers), Cells::All(_)) => {
                output.zip(numbers).for_each(|(output, &at)| visit(output, at as usize))
            }
            (Self::Latest(numbers), Cells::These(cells)) => {
                output.zip(cells).for_each(|(output, &cell)| visit(output, numbers[cell as usize] as usize));
            }
        }
    }
}

/// Fills in the links that have no offset, in one pass over all cells. For each wanted column, `columns`
/// gives its number, its count of cells and its links.
pub(super) fn walk<'all>(
    nodes: &[Node],
    cell_nodes: &[u16],
    column_count: usize,
    columns: impl Iterator<Item = (usize, usize, &'all mut Links)>,
) -> Result<(), Error> {
    // `counts` has each column's cells so far. Its extra last element counts the cells that have no column.
    let (mut counts, mut ranges, mut walked) =
        (vec![0_u32; column_count + 1], vec![0..0; column_count + 1], Vec::new());
    for (column, cells, links) in columns {
        let start = walked.len();
        for (parent, link) in &mut links.0 {
            if let Link::Latest(numbers) = link {
                *numbers = uncleared(cells)?;
                walked.push((*parent, &mut numbers[..]));
            }
        }
        ranges[column] = start as u16..walked.len() as u16;
    }
    if walked.is_empty() {
        return Ok(());
    }
    let column_of = |node: &Node| node.column.unwrap_or(column_count as u16);
    let steps: Vec<_> =
        nodes.iter().map(column_of).map(|column| (column, ranges[usize::from(column)].clone())).collect();
    for (cell, &node) in (0..).zip(cell_nodes) {
        let (column, links) = &steps[usize::from(node)];
        let own = counts[usize::from(*column)];
        for link in links.clone() {
            let (parent, numbers) = &mut walked[usize::from(link)];
            numbers[own as usize] = counts.get(*parent).map_or(cell, |count| count.saturating_sub(1));
        }
        counts[usize::from(*column)] = own + 1;
    }
    Ok(())
}
