//! AArch64 code. Calls and page addresses are made absolute, and the bytes of each instruction are reversed
//! so that its operation comes first.

use super::{to_distance, to_target};

const INSTRUCTION_BYTES: usize = size_of::<u32>();
const PAGE_BITS: u32 = 12;

/// The mask and the pattern of `BL`. The other bits are its distance, in instructions.
const CALL: (u32, u32) = (0xFC00_0000, 0x9400_0000);

/// The mask and the pattern of `ADRP`. Its distance in pages has its low 2 bits at bit 29, and its other 19
/// bits at bit 5.
const PAGE: (u32, u32) = (0x9F00_0000, 0x9000_0000);
const PAGE_LOW: (u32, u32) = (29, 2);
const PAGE_HIGH: (u32, u32) = (5, 19);

/// In code, more than this percentage of the instructions have one of the commonest top bytes. In random
/// data, one in 14 would.
const MIN_USUAL_PERCENT: usize = 45;

/// Whether `window` looks like code. Instructions are assumed to be aligned with its start.
pub(super) fn is_code(window: &[u8]) -> bool {
    let is_usual = |bytes: &&[u8; INSTRUCTION_BYTES]| {
        matches!(
            bytes[3],
            0x17 | 0x2A
                | 0x34
                | 0x35
                | 0x52
                | 0x54
                | 0x71
                | 0x8B
                | 0x91
                | 0x94
                | 0x97
                | 0xA9
                | 0xAA
                | 0xB4
                | 0xB9
                | 0xD2
                | 0xEB
                | 0xF9
        )
    };
    let instructions = window.as_chunks().0;
    let has_moves =
        || instructions.iter().filter(|bytes| matches!(bytes, [_, 0x03, _, 0xAA | 0x2A])).count() > 1;
    100 * instructions.iter().filter(is_usual).count() > MIN_USUAL_PERCENT * instructions.len() && has_moves()
}

pub(super) fn split(bytes: &[u8], address: u32, output: &mut Vec<u8>) {
    for_each(bytes, address, output, |bytes, address| {
        with_address(u32::from_le_bytes(bytes), address, to_target).to_be_bytes()
    });
}

pub(super) fn join(bytes: &[u8], address: u32, output: &mut Vec<u8>) {
    for_each(bytes, address, output, |bytes, address| {
        with_address(u32::from_be_bytes(bytes), address, to_distance).to_le_bytes()
    });
}

fn for_each(
    bytes: &[u8],
    address: u32,
    output: &mut Vec<u8>,
    convert: impl Fn([u8; INSTRUCTION_BYTES], u32) -> [u8; INSTRUCTION_BYTES],
) {
    let (instructions, rest) = bytes.as_chunks();
    for (offset, &instruction) in (0..).step_by(INSTRUCTION_BYTES).zip(instructions) {
        output.extend(convert(instruction, address.wrapping_add(offset)));
    }
    output.extend(rest);
}

#[inline(always)]
fn with_address(instruction: u32, address: u32, convert: fn(u32, u32, u32) -> u32) -> u32 {
    let is = |(mask, pattern): (u32, u32)| instruction & mask == pattern;
    let ones = |bits: u32| (1_u32 << bits) - 1;
    if is(CALL) {
        CALL.1 | convert(instruction & !CALL.0, address / INSTRUCTION_BYTES as u32, !CALL.0)
    } else if is(PAGE) {
        let field = |(shift, bits): (u32, u32)| instruction >> shift & ones(bits);
        let pages = convert(
            field(PAGE_HIGH) << PAGE_LOW.1 | field(PAGE_LOW),
            address >> PAGE_BITS,
            ones(PAGE_LOW.1 + PAGE_HIGH.1),
        );
        let register = instruction & ones(PAGE_HIGH.0);
        PAGE.1 | (pages & ones(PAGE_LOW.1)) << PAGE_LOW.0 | (pages >> PAGE_LOW.1) << PAGE_HIGH.0 | register
    } else {
        instruction
    }
}
