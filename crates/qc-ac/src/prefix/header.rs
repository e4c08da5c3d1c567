//! The header of a stream, which gives the code lengths of each context. Classes are listed in runs, and each
//! length is coded as its difference from the one before.

use super::layout::{MAX_CODE_BITS, MIN_CODE_BITS};
use crate::bits::{BitReader, BitWriter};
use crate::field::{FieldError, check};

const LIMIT_BITS: u32 = 3;

/// No valid field has this many zeros in a row.
const MAX_ZEROS: u32 = 16;

/// For each context, the classes that have a code, in order, each with the length of its code.
pub(super) type Lengths = Vec<Vec<(u16, u8)>>;

fn put_unary(writer: &mut BitWriter, zeros: u32, rest: u32, rest_bits: u32) {
    writer.put((2 * rest + 1) << zeros, zeros + 1 + rest_bits);
}

/// Writes the Elias gamma code of `number`, which is at least 1.
fn put_gamma(writer: &mut BitWriter, number: u32) {
    let bits = number.ilog2();
    put_unary(writer, bits, number - (1 << bits), bits);
}

/// Reads a run of zeros, a one, and then `rest_bits(zeros)` more bits. Returns the number of zeros and those
/// bits.
#[inline(always)]
fn take_unary(reader: &mut BitReader<'_>, rest_bits: impl Fn(u32) -> u32) -> (u32, u32) {
    let bits = reader.peek();
    let zeros = (bits | 1 << MAX_ZEROS).trailing_zeros();
    reader.skip(zeros + 1 + rest_bits(zeros));
    (zeros, (bits >> (zeros + 1)) as u32 & ((1 << rest_bits(zeros)) - 1))
}

fn take_gamma(reader: &mut BitReader<'_>) -> usize {
    let (bits, rest) = take_unary(reader, |zeros| zeros);
    (1 << bits) + rest as usize
}

pub(super) fn write(lengths: &Lengths, max_bits: u32) -> Vec<u8> {
    let mut writer = BitWriter::default();
    writer.put(max_bits - MIN_CODE_BITS, LIMIT_BITS);
    for code in lengths {
        writer.put((!code.is_empty()).into(), 1);
        let (mut next_class, mut previous_len) = (0, max_bits as i32);
        for run in code.chunk_by(|first, second| first.0 + 1 == second.0) {
            put_gamma(&mut writer, u32::from(run[0].0) - next_class + u32::from(next_class == 0));
            put_gamma(&mut writer, run.len() as u32);
            for &(class, len) in run {
                let step = i32::from(len) - std::mem::replace(&mut previous_len, len.into());
                let zigzag = (step << 1 ^ step >> (i32::BITS - 1)) as u32;
                put_unary(&mut writer, zigzag / 2, zigzag % 2, 1);
                next_class = u32::from(class) + 1;
            }
        }
    }
    writer.finish()
}

/// Takes a header from the front of `bytes`, and returns the limit on code lengths and the lengths. Each
/// context's code is complete or empty.
pub(super) fn read(bytes: &mut &[u8], classes: usize, contexts: usize) -> Result<(u32, Lengths), FieldError> {
    let mut reader = BitReader::new(bytes);
    let max_bits = MIN_CODE_BITS + reader.take_wide(LIMIT_BITS) as u32;
    check("length of the longest code", max_bits.into(), 0..=MAX_CODE_BITS as usize)?;
    let lengths =
        (0..contexts).map(|_| read_code(&mut reader, classes, max_bits)).collect::<Result<_, _>>()?;
    *bytes = bytes.get(reader.bytes_begun()..).ok_or(FieldError::Unreadable("header of a prefix code"))?;
    Ok((max_bits, lengths))
}

fn read_code(
    reader: &mut BitReader<'_>,
    classes: usize,
    max_bits: u32,
) -> Result<Vec<(u16, u8)>, FieldError> {
    if reader.take_wide(1) == 0 {
        return Ok(Vec::new());
    }
    let (mut code, mut slots, mut next_class, mut len) = (Vec::with_capacity(classes), 0, 0, max_bits);
    while slots < 1 << max_bits {
        let first = next_class + take_gamma(reader) - usize::from(next_class == 0);
        next_class = check("number of classes", (first + take_gamma(reader)) as u64, 0..=classes)?;
        for class in first..next_class {
            let (half, is_negative) = take_unary(reader, |_| 1);
            len = len.wrapping_add(half ^ is_negative.wrapping_neg());
            check("length of a code", len.into(), 1..=max_bits as usize)?;
            slots += 1 << (max_bits - len);
            code.push((class as u16, len as u8));
        }
    }
    check("number of slots that a code fills", slots, 1 << max_bits..=1 << max_bits)?;
    Ok(code)
}
