//! The entries of a program's recipe.

use qc_ac::field::{FieldError, check, take_number};
use qc_ac::varint;

use super::table::{MAX_COLUMNS, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub(super) len: usize,
    pub(super) form: Form,
}

/// An `address` is that of the region's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    X86 { is_64_bit: bool, address: u32 },
    Arm { address: u32 },
    Table(Table),
}

const PLAIN: usize = 0;
const X86_32: usize = 1;
const X86_64: usize = 2;
const ARM: usize = 3;

/// A table's kind is this, plus its number of columns.
const TABLES: usize = ARM;

impl Region {
    pub(super) fn write(self, recipe: &mut Vec<u8>) {
        let (kind, argument) = match self.form {
            Form::Plain => (PLAIN, None),
            Form::X86 { is_64_bit, address } => (if is_64_bit { X86_64 } else { X86_32 }, Some(address)),
            Form::Arm { address } => (ARM, Some(address)),
            Form::Table(Table { columns, stepping }) => (TABLES + columns, Some(stepping)),
        };
        [kind as u64, self.len as u64]
            .into_iter()
            .chain(argument.map(u64::from))
            .for_each(|number| varint::write(recipe, number));
    }

    pub(super) fn read(recipe: &mut &[u8], max_len: usize) -> Result<Self, FieldError> {
        let kind = take_number(recipe, "kind of a program's region", TABLES + MAX_COLUMNS)?;
        let len = take_number(recipe, "length of a program's region", max_len)?;
        check("length of a program's region", len as u64, 1..=max_len)?;
        let mut argument = || {
            take_number(recipe, "argument of a program's region", u32::MAX as usize)
                .map(|number| number as u32)
        };
        let form = match kind {
            PLAIN => Form::Plain,
            X86_32 | X86_64 => Form::X86 { is_64_bit: kind == X86_64, address: argument()? },
            ARM => Form::Arm { address: argument()? },
            _ => Form::Table(Table { columns: kind - TABLES, stepping: argument()? }),
        };
        Ok(Self { len, form })
    }
}
