//! Unsigned LEB128: seven bits a byte, lowest first, with the top bit set on all but the last.

use std::io::Read;

use crate::Error;

const MORE: u8 = 0x80;

/// Appends `value`.
pub fn write(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= MORE.into() {
        bytes.push(value as u8 | MORE);
        value >>= 7;
    }
    bytes.push(value as u8);
}

pub(crate) fn len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

/// Reads a value, and not a byte beyond it.
///
/// # Errors
/// If the input fails or ends, or the value is above 64 bits or has needless bytes.
pub fn read(input: &mut impl Read) -> Result<u64, Error> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let mut byte = [0];
        input.read_exact(&mut byte)?;
        let bits = u64::from(byte[0] & !MORE);
        if bits << shift >> shift != bits || (byte[0] == 0 && shift > 0) {
            break;
        }
        value |= bits << shift;
        if byte[0] < MORE {
            return Ok(value);
        }
    }
    Err(Error::Damaged("a number is malformed"))
}
