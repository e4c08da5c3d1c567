//! Selecting some columns of a delimited table, as a reader of CSV would find them.
//!
//! `crate::delimited` finds the heading and cuts text into fields. `names` finds the fields that are asked
//! for, and `rows` puts them in order. `projection` gives the same result straight from the listed model. It
//! uses the block's seal to avoid decoding the other columns.

mod names;
mod projection;
mod rows;

use qc_ac::Instructions;

use crate::codec::{Head, Params, Streams};
use crate::delimited::{Heading, Seal};
use crate::model::Model;
use rows::Rows;

/// Why columns could not be selected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SelectError {
    /// No column has the name. The second field lists the names that the table has.
    #[error("there is no column {}; the columns are {}", quoted(.0), .1.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", "))]
    Unknown(Vec<u8>, Vec<Vec<u8>>),
    /// Several columns have the name. The second field has the numbers of the first two.
    #[error("columns {} and {} are both called {}; give the number of one", .1[0], .1[1], quoted(.0))]
    Ambiguous(Vec<u8>, [usize; 2]),
    /// The heading contains a zero byte.
    #[error(
        "the contents are binary data, or in UTF-16 or UTF-32, and columns are found only in UTF-8 and its kin"
    )]
    NotText,
    /// A quote has probably been left open.
    #[error("a row is longer than {} MiB; a quote may be left open", rows::MAX_ROW_BYTES >> 20)]
    LongRow,
}

fn quoted(name: &[u8]) -> String {
    format!("{:?}", String::from_utf8_lossy(name))
}

/// Takes a table's text in pieces, and gives the wanted columns of each whole row.
#[derive(Clone, Debug)]
pub struct Selector {
    names: Vec<Vec<u8>>,
    delimiter: Option<u8>,
    /// The start of the text, until there is enough to find the heading in.
    opening: Vec<u8>,
    rows: Option<Rows>,
}

impl Selector {
    /// Each of `names` is a heading, or a column's number from 1. If `delimiter` is `None`, it is detected
    /// from the text.
    pub fn new(names: Vec<Vec<u8>>, delimiter: Option<u8>) -> Self {
        Self { names, delimiter, opening: Vec::new(), rows: None }
    }

    /// Whether records with these parameters, of `len` bytes, are worth offering to
    /// [`feed_records`](Self::feed_records).
    pub fn may_project(params: &[u8], len: usize) -> bool {
        len >= Seal::MIN_TEXT_BYTES
            && Params::read(params, len).is_ok_and(|params| params.setup.model == Model::Listed)
    }

    /// Takes the next piece of the text, and appends the selected columns of each complete row to `output`.
    ///
    /// # Errors
    /// If a name does not fit the table, or the text is no table.
    pub fn feed(&mut self, text: &[u8], output: &mut Vec<u8>) -> Result<(), SelectError> {
        if let Some(rows) = &mut self.rows {
            return rows.feed(text, output);
        }
        let exceeded_before = Heading::windows_exceeded(self.opening.len());
        self.opening.extend_from_slice(text);
        if Heading::windows_exceeded(self.opening.len()) > exceeded_before {
            self.open(false, output)
        } else {
            Ok(())
        }
    }

    /// Has the effect of [`feed`](Self::feed) on the text of `streams`, but decodes only the columns that it
    /// needs. If that is not possible, or the streams are damaged, it returns `false` and changes nothing.
    pub fn feed_records(
        &mut self,
        streams: Streams<&[u8]>,
        len: usize,
        simd: bool,
        output: &mut Vec<u8>,
    ) -> bool {
        let (start, head) = (output.len(), Head::read(streams, len).ok().filter(|_| self.opening.is_empty()));
        let rows =
            head.and_then(|head| projection::project(self, &head, len, Instructions::new(simd), output));
        output.truncate(if rows.is_some() { output.len() } else { start });
        rows.map(|rows| self.rows = Some(rows)).is_some()
    }

    /// Ends the text, and appends any rows that are still held to `output`.
    ///
    /// # Errors
    /// As for [`feed`](Self::feed).
    pub fn finish(&mut self, output: &mut Vec<u8>) -> Result<(), SelectError> {
        if self.rows.is_none() {
            self.open(true, output)?;
        }
        self.rows.iter_mut().for_each(|rows| rows.finish(output));
        Ok(())
    }

    fn open(&mut self, is_whole: bool, output: &mut Vec<u8>) -> Result<(), SelectError> {
        let Some(heading) = Heading::find(&self.opening, self.delimiter, is_whole) else { return Ok(()) };
        let opening = std::mem::take(&mut self.opening);
        let rows = self.rows_under(&opening[heading.span.clone()], heading.delimiter)?;
        self.rows.insert(rows).feed(&opening[heading.span.start..], output)
    }

    fn rows_under(&self, heading: &[u8], delimiter: u8) -> Result<Rows, SelectError> {
        Ok(Rows::new(delimiter, names::resolve(&self.names, heading, delimiter)?))
    }
}
