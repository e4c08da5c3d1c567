//! Unsigned LEB128: seven bits a byte, lowest first, with the top bit set on all but the last.

use std::io::Read;

pub(crate) use qc_ac::varint::len;
#[doc(inline)]
pub use qc_ac::varint::write;

use crate::Error;

/// Reads a value, and not a byte beyond it.
///
/// # Errors
/// If the input fails or ends, or the value is above 64 bits or has needless bytes.
pub fn read(input: &mut impl Read) -> Result<u64, Error> {
    let mut byte = [0];
    qc_ac::varint::read_with(|| input.read_exact(&mut byte).map(|()| byte[0]))?
        .ok_or(Error::Damaged("a number is malformed"))
}
