//! Unsigned LEB128: seven bits a byte, lowest first, with the top bit set on all but the last.

const MORE: u8 = 0x80;

/// Appends `value`.
pub fn write(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= MORE.into() {
        bytes.push(value as u8 | MORE);
        value >>= 7;
    }
    bytes.push(value as u8);
}

/// The number of bytes that [`write()`] appends for `value`.
pub fn len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

/// Reads a value from the bytes that `next` gives, and asks for no byte beyond it. Returns `None` if the
/// value is above 64 bits or has needless bytes.
///
/// # Errors
/// The first error of `next`.
#[inline]
pub fn read_with<E>(mut next: impl FnMut() -> Result<u8, E>) -> Result<Option<u64>, E> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = next()?;
        let bits = u64::from(byte & !MORE);
        if bits << shift >> shift != bits || (byte == 0 && shift > 0) {
            break;
        }
        value |= bits << shift;
        if byte < MORE {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

/// Takes a value from the front of `bytes`, unless it is cut off or malformed.
pub fn take(bytes: &mut &[u8]) -> Option<u64> {
    read_with(|| bytes.split_off_first().copied().ok_or(())).ok()?
}
