//! A stretch of a block, and how it is written in the recipe.

use qc_format::varint;

use super::STREAMS;
use super::letters::{Lines, Radix};
use super::utf16::Order;
use crate::survey::Content;

/// How a segment is made from its stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    /// From this far back in the block, rather than from a stream.
    Copy {
        distance: usize,
    },
    Utf16(Order),
    Letters(Radix, Lines),
}

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) len: usize,
    pub(super) form: Form,
    pub(super) stream: Content,
}

const STREAM_BITS: u32 = STREAMS.len().ilog2();

const PLAIN: u8 = 0;
const COPY: u8 = 1;
const UTF16_LITTLE: u8 = 2;
const UTF16_BIG: u8 = 3;
const FIRST_RADIX: u8 = 4;

impl Segment {
    pub(super) fn plain(len: usize, stream: Content) -> Self {
        Self { len, form: Form::Plain, stream }
    }

    pub(super) fn write(self, recipe: &mut Vec<u8>) {
        let (form, numbers): (u8, &[usize]) = match self.form {
            Form::Plain => (PLAIN, &[]),
            Form::Copy { distance } => (COPY, &[distance]),
            Form::Utf16(Order::Little) => (UTF16_LITTLE, &[]),
            Form::Utf16(Order::Big) => (UTF16_BIG, &[]),
            Form::Letters(radix, lines) => {
                (FIRST_RADIX + radix as u8, &[lines.width, lines.indent, lines.has_return.into()])
            }
        };
        recipe.push(form << STREAM_BITS | self.stream as u8);
        [self.len].iter().chain(numbers).for_each(|&number| varint::write(recipe, number as u64));
    }

    pub(super) fn read(recipe: &mut &[u8]) -> Option<Self> {
        let kind = *recipe.split_off_first()?;
        let mut number = || usize::try_from(varint::read(&mut *recipe).ok()?).ok();
        let len = number().filter(|&len| len > 0)?;
        let form = match kind >> STREAM_BITS {
            PLAIN => Form::Plain,
            COPY => Form::Copy { distance: number()? },
            UTF16_LITTLE => Form::Utf16(Order::Little),
            UTF16_BIG => Form::Utf16(Order::Big),
            radix => Form::Letters(
                *Radix::EVERY.get(usize::from(radix - FIRST_RADIX))?,
                Lines { width: number()?, indent: number()?, has_return: number()? != 0 },
            ),
        };
        Some(Self { len, form, stream: STREAMS[usize::from(kind) % STREAMS.len()] })
    }
}
