//! The walk through a table: noticing one at the start of a line, and stepping from field to field.

use super::{Separator, Walker};
use crate::parse::columns::Columns;
use crate::parse::nodes::{Place, Reading};
use crate::parse::table::{Search, Table};
use crate::records::Padding;

const MAX_TABLES: usize = 1 << 10;

/// After this many other lines, rows of the same form are taken for another table.
const MAX_INTERRUPTING_LINES: usize = 4;

impl Walker<'_> {
    /// Handles the start of a line. If the line is a row of the latest table or of a new one, this also
    /// starts its first field.
    pub(super) fn line_start(&mut self, walk: &mut Separator, columns: &Columns) -> Option<Reading> {
        let (text, at) = (self.text, walk.end);
        walk.place = Place::default();
        if at == text.len() {
            return None;
        }
        let is_recent = self.interrupting_lines <= MAX_INTERRUPTING_LINES;
        if !(is_recent && self.tables.last().is_some_and(|table| table.row(text, at).is_some())) {
            self.interrupting_lines += 1;
            walk.is_regular &= !is_recent || self.tables.is_empty();
            if at < self.next_search || self.tables.len() == MAX_TABLES {
                return None;
            }
            match Table::search(text, at) {
                Search::Absent(read) => {
                    self.next_search = at + read;
                    return None;
                }
                Search::Found(table) => {
                    // A header is kept out of the columns, so that those with one value stay constant.
                    let has_header = table.is_header(text, at);
                    self.tables.push(table);
                    walk.is_regular = false;
                    if has_header {
                        self.interrupting_lines = 0;
                        return Some(Reading::FreeText);
                    }
                }
            }
        }
        (walk.place.table, self.interrupting_lines) = (self.tables.len() as u16, 0);
        self.field(walk, columns)
    }

    pub(super) fn step_in_row(&mut self, walk: &mut Separator, columns: &Columns) -> Option<Reading> {
        let table = &self.tables[usize::from(walk.place.table) - 1];
        let (field, is_last) =
            (usize::from(walk.place.ordinal), usize::from(walk.place.ordinal) + 1 >= table.fields());
        match (table, self.text[walk.end]) {
            (_, b'\n') => {
                walk.is_regular &= field + 1 == table.columns();
                walk.end += 1;
                return self.line_start(walk, columns);
            }
            (&Table::Delimited { delimiter, fields, columns: count }, byte) if byte == delimiter => {
                // The extra fields of a broken row have a column of their own.
                let last = if count < fields { count - 1 } else { fields };
                (walk.place.ordinal, walk.end) = (last.min(field + 1) as u16, walk.end + 1);
                return self.field(walk, columns);
            }
            (Table::Fixed(_), byte) if !is_last && byte != b'\r' => {
                walk.place.ordinal += 1;
                return self.field(walk, columns);
            }
            _ => walk.end += 1,
        }
        None
    }

    /// Handles the start of a field of a table.
    fn field(&self, walk: &mut Separator, columns: &Columns) -> Option<Reading> {
        match self.tables[usize::from(walk.place.table) - 1] {
            Table::Delimited { delimiter, .. } => {
                walk.end += self.text[walk.end..].iter().take_while(|&&byte| byte == b' ').count();
                self.value(walk, Reading::Field(delimiter), columns)
            }
            Table::Fixed(ref fields) => {
                let field = &fields[usize::from(walk.place.ordinal)];
                if !self.text[walk.end..].starts_with(&field.gap) {
                    return Some(Reading::FreeText);
                }
                walk.end += field.gap.len();
                if field.padding != Padding::None {
                    return Some(Reading::Padded(field.padding));
                }
                let next_gap =
                    fields.get(usize::from(walk.place.ordinal) + 1).and_then(|next| next.gap.first());
                self.value(walk, Reading::Field(next_gap.copied().unwrap_or(b'\n')), columns)
            }
        }
    }
}
