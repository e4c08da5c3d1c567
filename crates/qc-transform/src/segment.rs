//! A stretch of a block, and how it is written in the recipe.

use qc_ac::field::{FieldError, check, take_number};
use qc_ac::varint;

use crate::kind::Kind;
use crate::letters::{Lines, Radix};
use crate::unicode::Encoding;

/// How a segment is made from its stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    /// From this far back in the block, rather than from a stream.
    Copy {
        distance: usize,
    },
    Unicode(Encoding),
    Letters(Radix, Lines),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(crate) len: usize,
    pub(crate) form: Form,
    pub(crate) stream: Kind,
}

const STREAM_BITS: u32 = Kind::EVERY.len().ilog2();

const PLAIN: u8 = 0;
const COPY: u8 = 1;
const UTF16_LITTLE: u8 = 2;
const UTF16_BIG: u8 = 3;
const FIRST_RADIX: u8 = 4;
const UTF32_LITTLE: u8 = FIRST_RADIX + Radix::EVERY.len() as u8;
const UTF32_BIG: u8 = UTF32_LITTLE + 1;

impl Segment {
    pub(crate) fn plain(len: usize, stream: Kind) -> Self {
        Self { len, form: Form::Plain, stream }
    }

    pub(crate) fn write(self, recipe: &mut Vec<u8>) {
        let (form, numbers): (u8, &[usize]) = match self.form {
            Form::Plain => (PLAIN, &[]),
            Form::Copy { distance } => (COPY, &[distance]),
            Form::Unicode(encoding) => {
                ([UTF16_LITTLE, UTF16_BIG, UTF32_LITTLE, UTF32_BIG][encoding as usize], &[])
            }
            Form::Letters(radix, lines) => {
                (FIRST_RADIX + radix as u8, &[lines.width, lines.indent, lines.has_return.into()])
            }
        };
        recipe.push(form << STREAM_BITS | self.stream as u8);
        [self.len].iter().chain(numbers).for_each(|&number| varint::write(recipe, number as u64));
    }

    /// Reads a segment that has `done` bytes before it and may be `room` bytes long.
    pub(crate) fn read(recipe: &mut &[u8], done: usize, room: usize) -> Result<Self, FieldError> {
        let tag = *recipe.split_off_first().ok_or(FieldError::Unreadable("segment's kind"))?;
        let mut number = |field: &'static str, min: usize, max: usize| {
            check(field, take_number(recipe, field, usize::MAX)? as u64, min..=max)
        };
        let len = number("segment's length", 1, room)?;
        let form = match tag >> STREAM_BITS {
            PLAIN => Form::Plain,
            COPY => Form::Copy { distance: number("copy's distance", 1, done)? },
            UTF16_LITTLE => Form::Unicode(Encoding::Utf16Little),
            UTF16_BIG => Form::Unicode(Encoding::Utf16Big),
            UTF32_LITTLE => Form::Unicode(Encoding::Utf32Little),
            UTF32_BIG => Form::Unicode(Encoding::Utf32Big),
            form => {
                let first = usize::from(FIRST_RADIX);
                let form = check("segment's form", form.into(), 0..=UTF32_BIG.into())?;
                let width = number("width of the lines", 0, usize::MAX)?;
                let indent =
                    number("indent of the first line", 0, if width == 0 { usize::MAX } else { width })?;
                let has_return = number("line ending", 0, usize::MAX)? != 0;
                Form::Letters(Radix::EVERY[form - first], Lines { width, indent, has_return })
            }
        };
        Ok(Self { len, form, stream: Kind::EVERY[usize::from(tag) % Kind::EVERY.len()] })
    }
}
