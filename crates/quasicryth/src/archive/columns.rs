//! Decoding only some columns of a table.

use qc_records::{SelectError, Selector};

use super::entry::{Entry, Header};
use crate::block::BlockDecoder;
use crate::builtin::{RECORDS_TRANSFORM, records};
use crate::plan::Unjoined;
use crate::{Error, Options};

/// Some columns of a delimited table, for [`Decoder::columns`](crate::Decoder::columns).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    names: Vec<Vec<u8>>,
    delimiter: Option<u8>,
}

impl Columns {
    /// Selects the columns with these headings, in this order. A name that is a number, and is not itself a
    /// heading, selects the column at that position, counting from 1.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self { names: names.into_iter().map(|name| name.as_ref().to_vec()).collect(), delimiter: None }
    }

    /// Like [`new`](Self::new), with the names given as one row of CSV, such as `id,"last, first"`.
    #[doc(hidden)]
    pub fn from_list(list: &[u8]) -> Self {
        Self::new(qc_records::split_names(list, b','))
    }

    /// Sets the delimiter. By default it is detected from the start of the table, among comma, tab, semicolon
    /// and `|`.
    #[must_use]
    pub fn delimiter(mut self, delimiter: u8) -> Self {
        self.delimiter = Some(delimiter);
        self
    }
}

/// The result of a worker's job for one entry.
pub(super) enum Decoded {
    Contents(Vec<u8>),
    /// A block of records whose streams have not been joined, so that only the wanted columns need be
    /// decoded. That is left to the reading thread, since it needs the selector's state after the earlier
    /// blocks.
    Records(Box<(Entry, Vec<u8>, Unjoined)>),
}

impl Decoded {
    /// Decodes an entry. With `selects_columns`, a block of records is left unjoined where that can save
    /// work.
    pub(super) fn of(
        entry: Entry,
        body: Vec<u8>,
        selects_columns: bool,
        options: &Options,
        input_bytes: u64,
    ) -> Result<Self, Error> {
        if let (Header::Block(header), true) = (&entry.header, selects_columns) {
            let is_projectable = |id, params: &[u8]| {
                id == RECORDS_TRANSFORM && Selector::may_project(params, header.original_len)
            };
            if let Some(unjoined) =
                Unjoined::of(header, &body, is_projectable, &options.registry, &options.task(0))
            {
                options.progress.report(input_bytes);
                return Ok(Self::Records(Box::new((entry, body, unjoined))));
            }
        }
        entry.decode(body, options, input_bytes).map(Self::Contents)
    }

    pub(super) fn into_contents(self, options: &Options) -> Result<Vec<u8>, Error> {
        match self {
            Self::Contents(contents) => Ok(contents),
            Self::Records(records) => records.0.decode(records.1, options, 0),
        }
    }
}

/// Turns each block into the selected columns of the rows that end in it. An invalid selection is held as an
/// error, which the first read reports.
pub(super) struct Selection(Result<Selector, Error>);

impl Selection {
    pub(super) fn new(Columns { names, delimiter }: Columns) -> Self {
        Self(match delimiter {
            _ if names.is_empty() => Err(Error::InvalidOption("no column was asked for".to_owned())),
            Some(b'"' | b'\r' | b'\n') => {
                Err(Error::InvalidOption("a quote or a line end cannot be the delimiter".to_owned()))
            }
            _ => Ok(Selector::new(names, delimiter)),
        })
    }

    /// The selected columns of the rows that end in `block`. `None` marks the end of the contents, and gives
    /// any last row that has no line end.
    pub(super) fn select(&mut self, block: Option<Decoded>, options: &Options) -> Result<Vec<u8>, Error> {
        let (selector, mut rows) = (self.0.as_mut().map_err(|error| error.duplicate())?, Vec::new());
        let Some(block) = block else { return selector.finish(&mut rows).map(|()| rows).map_err(convert) };
        if let Decoded::Records(records) = &block {
            let (entry, _, Unjoined { params, streams }) = &**records;
            let streams: Vec<&[u8]> = streams.iter().map(Vec::as_slice).collect();
            let project = |streams| {
                selector.feed_records(streams, entry.original_len() as usize, options.simd, &mut rows)
            };
            if BlockDecoder::new(options).lend(|| records::named(params, &streams).is_ok_and(project)) {
                return Ok(rows);
            }
        }
        let contents = block.into_contents(options)?;
        selector.feed(&contents, &mut rows).map_err(convert)?;
        BlockDecoder::new(options).recycle(contents);
        Ok(rows)
    }
}

fn convert(error: SelectError) -> Error {
    match error {
        SelectError::LongRow => Error::TooLarge(error.to_string()),
        _ => Error::InvalidOption(error.to_string()),
    }
}
