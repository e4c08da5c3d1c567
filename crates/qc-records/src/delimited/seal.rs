//! The *seal* of a table's block has what a reader needs to decode only some columns: the place of the
//! heading, and what each column's values contain. This is part of the format.

use std::ops::Range;

use qc_ac::field::FieldError;

use super::heading::{DELIMITERS, Heading, WINDOWS};
use super::splitter::{Mode, QUOTE};
use crate::Error;
use crate::records::Records;
use crate::series::{Reader, Role, Writer};
use crate::shape::{QUOTED_COMMAS, Shape, THOUSANDS};
use crate::value::{FIRST_NUMBER_SHAPE, STRING, Value};

/// A column's *marks* have a bit for each property that any of its values has. `EMPTY` is for an empty value,
/// and `QUOTED` for a value in quotes. `BROKEN` is for any other quote or a line ending. From
/// `FIRST_DELIMITER` on, there is a bit for each delimiter that occurs outside quotes.
const EMPTY: u8 = 1;
const QUOTED: u8 = 1 << 1;
const BROKEN: u8 = 1 << 2;
const FIRST_DELIMITER: u8 = 1 << 3;

pub(crate) struct Seal {
    /// The heading that the block would have, if it were the start of the text.
    pub(crate) heading: Option<Heading>,
    marks: Vec<u32>,
}

/// The marks of each string and of each shape of a text.
pub(crate) struct Marks {
    strings: Vec<u8>,
    shapes: Vec<u8>,
}

impl Marks {
    pub(crate) fn new<'text>(strings: impl Iterator<Item = &'text [u8]>, records: &Records) -> Self {
        let shapes = [0; FIRST_NUMBER_SHAPE].into_iter().chain(records.shapes.iter().copied().map(of_shape));
        Self { strings: strings.map(of_string).chain([0]).collect(), shapes: shapes.collect() }
    }

    pub(crate) fn of(&self, values: &[Value]) -> u32 {
        let last = self.strings.len() - 1;
        let string = |value: Value| {
            std::hint::select_unpredictable(value.shape() == STRING, value.0 as u32 as usize, last)
        };
        values
            .iter()
            .fold(0, |marks, &value| marks | self.shapes[value.shape()] | self.strings[string(value)])
            .into()
    }
}

fn of_bytes(bytes: impl IntoIterator<Item = u8>) -> u8 {
    static MARKS: [u8; 256] = {
        let (mut marks, mut at) = ([0; 256], 0);
        (marks[QUOTE as usize], marks[b'\r' as usize], marks[b'\n' as usize]) = (BROKEN, BROKEN, BROKEN);
        while at < DELIMITERS.len() {
            marks[DELIMITERS[at] as usize] = FIRST_DELIMITER << at;
            at += 1;
        }
        marks
    };
    bytes.into_iter().fold(0, |marks, byte| marks | MARKS[usize::from(byte)])
}

fn of_string(string: &[u8]) -> u8 {
    let has_only_pairs = |inner: &[u8]| {
        !inner.contains(&QUOTE)
            || inner.chunk_by(|a, b| a == b).all(|run| run[0] != QUOTE || run.len() % 2 == 0)
    };
    match string {
        [] => EMPTY,
        [QUOTE, inner @ .., QUOTE] if has_only_pairs(inner) => QUOTED,
        _ => of_bytes(string.iter().copied()),
    }
}

fn of_shape(shape: Shape) -> u8 {
    let joiners = of_bytes(shape.groups_from_last().map(|(joiner, _)| joiner));
    match shape.thousands() {
        Some(QUOTED_COMMAS) => joiners | QUOTED,
        Some(mark) => joiners | of_bytes(THOUSANDS[mark].bytes()),
        None => joiners,
    }
}

impl Seal {
    /// A shorter table gets no seal, since decoding it whole is quick.
    pub(crate) const MIN_TEXT_BYTES: usize = 2 * WINDOWS[0];

    /// Writes the seal of `text`, which has at least [`MIN_TEXT_BYTES`](Self::MIN_TEXT_BYTES). `marks` has
    /// the marks of each column.
    pub(crate) fn write(text: &[u8], marks: &[u32], writer: &mut Writer) {
        let heading = Heading::find(&text[..=WINDOWS[0]], None, false);
        let number = |heading: &Heading| {
            1 + DELIMITERS.iter().take_while(|&&other| other != heading.delimiter).count()
        };
        writer.number(Role::Form, heading.as_ref().map_or(0, number));
        heading
            .iter()
            .flat_map(|heading| [heading.span.start, heading.span.len()])
            .for_each(|bytes| writer.number(Role::Count, bytes));
        writer.series(Role::Symbol, marks);
    }

    pub(crate) fn read(columns: usize, reader: &mut Reader<'_>) -> Result<Self, Error> {
        let number = reader.number(Role::Form, "delimiter of a table", DELIMITERS.len())?.checked_sub(1);
        let mut span = || -> Result<Range<usize>, FieldError> {
            let start = reader.number(Role::Count, "start of a heading", WINDOWS[0])?;
            Ok(start..start + reader.number(Role::Count, "length of a heading", WINDOWS[0])?)
        };
        let heading = number
            .map(|number| span().map(|span| Heading { delimiter: DELIMITERS[number], span }))
            .transpose()?;
        Ok(Self { heading, marks: reader.series(Role::Symbol, columns)?.decode()? })
    }

    /// The splitter's mode after any value of `column` that starts in `mode`. Returns `None` if some value
    /// might not stay within its field.
    pub(crate) fn mode_after(&self, column: usize, mode: Mode, delimiter: u8) -> Option<Mode> {
        let (marks, own) = (self.marks[column] as u8, of_bytes([delimiter]));
        let is_start = matches!(mode, Mode::RowStart | Mode::FieldStart);
        match mode {
            _ if own == 0 || marks & BROKEN != 0 || (marks & QUOTED != 0 && !is_start) => None,
            Mode::Quoted => Some(mode),
            _ if marks & own != 0 || mode == Mode::Lost => None,
            _ if marks & (EMPTY | QUOTED) != 0 && mode != Mode::Plain => Some(Mode::Unsure),
            _ => Some(Mode::Plain),
        }
    }
}
