//! x86 code. The 32-bit distances of calls, jumps and variables go to streams of their own, so that the
//! remaining code repeats more often.

mod instruction;

use qc_ac::field::FieldError;

use self::instruction::Instruction;
use super::{PARTS, Part, take, to_distance, to_target};

const DISTANCE_BYTES: usize = size_of::<u32>();

/// Code has more than one typical pair of bytes in this many bytes.
const MAX_BYTES_PER_SIGN: usize = 64;

/// Returns `None` unless `window` looks like code, and otherwise whether the code is for 64 bits.
pub(super) fn bitness(window: &[u8]) -> Option<bool> {
    let count = |is_sign: fn(u8, u8) -> bool| {
        window
            .iter()
            .zip(window.iter().skip(1))
            .fold(0, |count: u16, (&first, &second)| count + u16::from(is_sign(first, second)))
    };
    // `wide` counts moves, comparisons and address loads of 64 bits. `narrow` counts moves from the stack
    // frame or between registers, tests of `eax`, and additions to `esp`.
    let wide = count(|first, second| (first & 0xFA == 0x48) & ((second & 0xF9 == 0x89) | (second == 0x83)));
    let narrow = count(|first, second| {
        ((first & 0xFD == 0x89) & (second & 0x46 == 0x44))
            | ((first == 0x85) & (second == 0xC0))
            | ((first == 0x83) & (second == 0xC4))
    });
    let is_enough = |signs: u16| MAX_BYTES_PER_SIGN * usize::from(signs) > window.len();
    is_enough(wide + narrow).then(|| is_enough(8 * wide))
}

pub(super) fn split(mut bytes: &[u8], is_64_bit: bool, mut address: u32, parts: &mut [Vec<u8>; PARTS]) {
    while let Some(Instruction { head, part, tail }) = Instruction::read(bytes, bytes.len(), is_64_bit) {
        let len = head + tail + part.map_or(0, |_| DISTANCE_BYTES);
        let instruction;
        (instruction, bytes, address) = (&bytes[..len], &bytes[len..], address.wrapping_add(len as u32));
        let code = &mut parts[Part::X86 as usize];
        code.extend(&instruction[..head]);
        code.extend(&instruction[len - tail..]);
        if let Some((part, &distance)) = part.zip(instruction[head..].first_chunk()) {
            parts[part as usize]
                .extend(to_target(u32::from_le_bytes(distance), address, u32::MAX).to_be_bytes());
        }
    }
    parts[Part::X86 as usize].extend(bytes);
}

/// Appends `len` bytes to `output`.
pub(super) fn join(
    parts: &mut [&[u8]; PARTS],
    len: usize,
    is_64_bit: bool,
    address: u32,
    output: &mut Vec<u8>,
) -> Result<(), FieldError> {
    // Instructions with no distance are not copied one by one, but together when the next distance is
    // reached.
    let (mut left, mut plain) = (len, 0);
    let mut code = parts[Part::X86 as usize];
    while let Some(Instruction { head, part, tail }) =
        Instruction::read(code.get(plain..).unwrap_or_default(), left, is_64_bit)
    {
        (left, plain) = (left - head - tail, plain + head);
        if let Some(part) = part {
            left -= DISTANCE_BYTES;
            output.extend_from_slice(take(&mut code, std::mem::take(&mut plain))?);
            let target =
                take(&mut parts[part as usize], DISTANCE_BYTES)?.first_chunk().copied().unwrap_or_default();
            let end = address.wrapping_add((len - left) as u32);
            output.extend(to_distance(u32::from_be_bytes(target), end, u32::MAX).to_le_bytes());
        }
        plain += tail;
    }
    output.extend_from_slice(take(&mut code, plain + left)?);
    parts[Part::X86 as usize] = code;
    Ok(())
}
