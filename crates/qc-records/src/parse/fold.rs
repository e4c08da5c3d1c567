//! Folding what never varied into the separators, and numbering what is left in the order of first use.
//!
//! A node that always has the same value and the same successor is merged with that successor. So a run of
//! constant fields costs nothing to code and one copy to write out.

use std::ops::Range;

use hashbrown::HashMap;

use super::nodes::{self, NO_NODE, Reading};
use crate::limits::MAX_COLUMNS;
use crate::records::{ColumnCounts, Next, Node, Padding, Records};
use crate::value::{NODE, STRING, Value};

const UNUSED: u32 = u32::MAX;

/// A parsed column has up to two roles, each of which becomes a column: its values, and its choices of node.
const VALUES: usize = 0;
const CHOICES: usize = 1;
const ROLES: usize = 2;

struct Folder<'parsed> {
    parsed: &'parsed [nodes::Node],
    records: Records,
    /// For each parsed node: its new number, and how many of the following cells are merged into each of its
    /// cells.
    heads: Vec<(u16, u32)>,
    /// The new numbers of each parsed column, by role.
    columns: Vec<[u32; ROLES]>,
    /// For each role, the column that is shared by all parsed columns beyond the limit.
    shared: [Option<u16>; ROLES],
}

/// Keeps the first node of each varying column from being folded. The first value of a text has a node to
/// itself, which looks constant. If that node were folded, its column would be numbered after the other
/// columns, and so could not be their parent.
pub(super) fn keep_first_cells(parsed: &mut [nodes::Node]) {
    let mut firsts = HashMap::new();
    for number in 0..parsed.len() {
        if !matches!(parsed[number].reading, Reading::Nothing | Reading::FreeText) {
            let first = *firsts.entry(parsed[number].column).or_insert(number);
            parsed[first].varies |= parsed[number].varies;
        }
    }
}

pub(super) fn fold(
    parsed: &[nodes::Node],
    strings: &[Range<u32>],
    mut cell_nodes: Vec<u16>,
    mut cell_values: Vec<Value>,
) -> Records {
    let column_count = parsed.iter().map(|node| usize::from(node.column) + 1).fold(0, usize::max);
    let mut folder = Folder {
        parsed,
        records: Records::default(),
        heads: vec![(NO_NODE, 0); parsed.len()],
        columns: vec![[UNUSED; ROLES]; column_count],
        shared: [None; ROLES],
    };
    let (mut string_numbers, mut read, mut written, mut choice) = (vec![UNUSED; strings.len()], 0, 0, None);
    while read < cell_nodes.len() {
        let (number, merged) = folder.head(cell_nodes[read]);
        let (records, mut value) = (&mut folder.records, Value::NONE);
        let Node { column, next, .. } = records.nodes[usize::from(number)];
        read += merged as usize;
        if let Some(column) = column {
            value = cell_values[read];
            if value.shape() == STRING {
                let old = value.integer() as usize;
                if string_numbers[old] == UNUSED {
                    string_numbers[old] = records.strings.len() as u32;
                    records.strings.push((strings[old].clone(), column));
                }
                value = Value::new(STRING, string_numbers[old].into());
            }
            records.columns[usize::from(column)].add(value);
        }
        if let Some(Next::Choice(column)) = choice.replace(next) {
            records.columns[usize::from(column)].add(Value::new(NODE, number.into()));
        }
        (cell_nodes[written], cell_values[written]) = (number, value);
        (read, written) = (read + 1, written + 1);
    }
    cell_nodes.truncate(written);
    cell_values.truncate(written);
    for node in &mut folder.records.nodes {
        if let Next::Node(successor) = &mut node.next {
            *successor = folder.heads.get(usize::from(*successor)).map_or(0, |&(number, _)| number);
        }
    }
    Records { cell_nodes, cell_values, ..folder.records }
}

impl Folder<'_> {
    #[inline(always)]
    fn head(&mut self, parsed: u16) -> (u16, u32) {
        if self.heads[usize::from(parsed)].0 == NO_NODE {
            self.heads[usize::from(parsed)] = self.add_node(parsed);
        }
        self.heads[usize::from(parsed)]
    }

    /// Adds the node that `parsed` and its constant successors fold into. Returns its number, and how many
    /// successors were merged. A fixed `next` holds a parsed number until `fold` has numbered all the nodes.
    #[cold]
    fn add_node(&mut self, parsed: u16) -> (u16, u32) {
        let mut last = &self.parsed[usize::from(parsed)];
        // Every use of the node is followed by the same text, so the merged separator is one range of the
        // text at its first use.
        let (mut separator, mut merged) = (last.separator.start..last.separator.start, 0);
        let constant_bytes = |node: &nodes::Node| {
            if node.varies { node.separator.len() as u32 } else { node.first_end - node.separator.start }
        };
        separator.end += constant_bytes(last);
        while !last.varies && !last.branches && last.successor != NO_NODE {
            (last, merged) = (&self.parsed[usize::from(last.successor)], merged + 1);
            separator.end += constant_bytes(last);
        }
        let column = last.varies.then(|| self.column(last.column, VALUES));
        let padding = if let (Reading::Padded(padding), true) = (last.reading, last.varies) {
            padding
        } else {
            Padding::None
        };
        let next = if last.branches {
            Next::Choice(self.column(last.column, CHOICES))
        } else {
            Next::Node(last.successor)
        };
        self.records.nodes.push(Node { column, padding, next });
        self.records.separators.push(separator);
        (self.records.nodes.len() as u16 - 1, merged)
    }

    /// The new number of a parsed column in its `role`, which is [`VALUES`] or [`CHOICES`].
    fn column(&mut self, parsed: u16, role: usize) -> u16 {
        let (number, columns) = (&mut self.columns[usize::from(parsed)][role], &mut self.records.columns);
        if *number == UNUSED {
            let has_room = columns.len() < MAX_COLUMNS - ROLES;
            let mut add = || {
                columns.push(ColumnCounts::default());
                columns.len() as u16 - 1
            };
            *number = if has_room { add() } else { *self.shared[role].get_or_insert_with(add) }.into();
        }
        *number as u16
    }
}
