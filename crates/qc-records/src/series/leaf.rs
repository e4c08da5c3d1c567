//! A series with bytes of its own: in plain bits of one width, or in the prefix code.

use qc_ac::bits::{BitReader, BitWriter};
use qc_ac::field::{FieldError, check, take_number};
use qc_ac::memory::{recycle, with_capacity};
use qc_ac::prefix::{self, CHUNK_VALUES, NarrowDecoder};
use qc_ac::{Instructions, varint};

use super::alphabet::{self, Kind};
use super::{Integer, MAX_BITS};
use crate::value::{unzigzag, zigzag};

/// A leaf begins with a varint: its length in bytes times `CODINGS`, plus the number of its coding.
const CODINGS: usize = 8;
const PLAIN: usize = Kind::COUNT;

/// Longer codes would gain next to nothing, and their tables would outgrow the nearest cache.
const CODE_BITS: u32 = 11;

#[derive(Clone, Copy)]
pub(super) enum Coding {
    /// Each integer is its excess over `least`, in this many `bits`.
    Plain {
        least: i64,
        bits: u32,
    },
    Prefixed(Kind),
}

/// Appends a leaf of `values`, which must not be empty.
pub(super) fn write<T: Integer>(
    values: &[T],
    coding: Coding,
    instructions: Instructions,
    output: &mut Vec<u8>,
) {
    let (start, mut plain) = (output.len(), BitWriter::default());
    let number = match coding {
        Coding::Plain { least, bits } => {
            varint::write(output, zigzag(least));
            output.push(bits as u8);
            values.iter().for_each(|&value| plain.put_wide((value.into() - least) as u64, bits));
            PLAIN
        }
        Coding::Prefixed(kind) => {
            let (mut symbols, mut any_apart) = (with_capacity(values.len()), 0);
            instructions.run(
                #[inline(always)]
                || {
                    symbols.resize(values.len(), 0);
                    for (symbol, &value) in symbols.iter_mut().zip(values) {
                        let apart;
                        (*symbol, apart) = kind.symbol(value.into());
                        any_apart |= apart;
                    }
                },
            );
            prefix::encode(&symbols, kind.alphabet(), CODE_BITS, instructions, output);
            recycle(symbols);
            for &value in values.iter().take_while(|_| any_apart != 0) {
                let bits = kind.symbol(value.into()).1;
                plain.put_wide(alphabet::magnitude(value.into()) & ((1 << bits) - 1), bits);
            }
            kind.number()
        }
    };
    output.extend(plain.finish());
    let mut head = Vec::new();
    varint::write(&mut head, (CODINGS * (output.len() - start) + number) as u64);
    output.splice(start..start, head);
}

pub(super) struct Leaf<'bytes> {
    coding: Coding,
    bytes: &'bytes [u8],
}

impl<'bytes> Leaf<'bytes> {
    /// Takes a leaf of `count` integers from the front of `input`. The leaf must have at least a bit for each
    /// integer, which bounds the memory that it can ask for.
    pub(super) fn take(input: &mut &'bytes [u8], count: usize) -> Result<Self, FieldError> {
        let head = take_number(input, "head of a series", usize::MAX)?;
        let len = check(
            "length of a series",
            (head / CODINGS) as u64,
            count.div_ceil(u8::BITS as usize)..=input.len(),
        )?;
        let mut bytes;
        (bytes, *input) = input.split_at(len);
        let coding = match check("coding of a series", (head % CODINGS) as u64, 0..=PLAIN)? {
            PLAIN => Coding::Plain {
                least: unzigzag(varint::take(&mut bytes).ok_or(FieldError::Unreadable("least of a series"))?),
                bits: take_number(&mut bytes, "width of a series", MAX_BITS as usize + 1)? as u32,
            },
            number => Coding::Prefixed(Kind::from_number(number)),
        };
        Ok(Self { coding, bytes })
    }

    pub(super) fn decode<T: Integer>(
        &self,
        values: &mut [T],
        instructions: Instructions,
    ) -> Result<(), FieldError> {
        let mut bytes = self.bytes;
        let kind = match self.coding {
            Coding::Prefixed(kind) => kind,
            Coding::Plain { least, bits } => {
                let mut plain = BitReader::new(bytes);
                values.fill_with(|| T::wrapped(least.wrapping_add(plain.take_wide(bits) as i64)));
                return Ok(());
            }
        };
        let mut decoder = NarrowDecoder::new(&mut bytes, kind.alphabet(), values.len(), instructions)?;
        let (mut chunk, mut apart) = (vec![0; values.len().min(CHUNK_VALUES)], BitReader::new(bytes));
        for values in values.chunks_mut(CHUNK_VALUES) {
            decoder.read_chunk(&mut chunk);
            let pairs = values.iter_mut().zip(&chunk);
            instructions.run(
                #[inline(always)]
                || match bytes {
                    [] => {
                        pairs.for_each(|(value, &coded)| *value = T::wrapped(alphabet::small_integer(coded)))
                    }
                    _ => pairs.for_each(|(value, &coded)| {
                        *value = T::wrapped(alphabet::integer(coded, |bits| apart.take_wide(bits)));
                    }),
                },
            );
        }
        decoder.finish()
    }
}
