//! Finding the length of an x86 instruction, and the relative distance in it. This is part of the format.
//!
//! Any bytes can be read as instructions. A wrong length costs only compression, and the reader falls back
//! into step within a few instructions.

use super::super::Part;
use super::DISTANCE_BYTES;

/// Flags for what follows an operation's byte. The low bits are the length of its constant.
type Shape = u8;

const CONSTANT: Shape = 0x07;
const MODRM: Shape = 0x08;
const PREFIX: Shape = 0x10;
const CALL: Shape = 0x20;
const JUMP: Shape = 0x40;
/// The shape depends on more than this one byte.
const SPECIAL: Shape = 0x80;

const MAX_PREFIXES: usize = 4;

const fn shape(operation: u8) -> Shape {
    match operation {
        0x26 | 0x2E | 0x36 | 0x3E | 0x40..=0x4F | 0x64..=0x67 | 0xF0 | 0xF2 | 0xF3 => PREFIX,
        0x0F | 0x62 | 0xB8..=0xBF | 0xC4 | 0xC5 | 0xF6 | 0xF7 => SPECIAL,
        0x00..=0x3F => [MODRM, MODRM, MODRM, MODRM, 1, 4, 0, 0][operation as usize % 8],
        0x63 | 0x84..=0x8F | 0xD0..=0xD3 | 0xD8..=0xDF | 0xFE | 0xFF => MODRM,
        0x6B | 0x80 | 0x83 | 0xC0 | 0xC1 | 0xC6 => MODRM | 1,
        0x69 | 0x81 | 0xC7 => MODRM | 4,
        0x6A | 0x70..=0x7F | 0xA8 | 0xB0..=0xB7 | 0xCD | 0xE0..=0xE7 | 0xEB => 1,
        0xC2 => 2,
        0x68 | 0xA0..=0xA3 | 0xA9 => 4,
        0xE8 => CALL,
        0xE9 => JUMP,
        _ => 0,
    }
}

/// The shape of an operation that follows the escape byte `0F`.
const fn second_shape(operation: u8) -> Shape {
    match operation {
        0x05..=0x0B | 0x30..=0x37 | 0x77 | 0xA0..=0xA2 | 0xC8..=0xCF => 0,
        0x70..=0x73 | 0xA4 | 0xAC | 0xBA | 0xC2 | 0xC4..=0xC6 => MODRM | 1,
        0x80..=0x8F => JUMP,
        _ => MODRM,
    }
}

const SHAPES: [[Shape; 256]; 2] = {
    let (mut shapes, mut operation) = ([[0; _]; _], 0);
    while operation <= u8::MAX as usize {
        (shapes[0][operation], shapes[1][operation]) =
            (shape(operation as u8), second_shape(operation as u8));
        operation += 1;
    }
    shapes
};

/// An instruction has `head` bytes, then perhaps a distance, and then `tail` bytes. `part` is the stream for
/// the distance, or `None` if there is no distance.
pub(super) struct Instruction {
    pub(super) head: usize,
    pub(super) part: Option<Part>,
    pub(super) tail: usize,
}

impl Instruction {
    /// Reads the instruction that `bytes` begin with, or returns `None` if it is longer than `room`. Only the
    /// bytes of its head affect the result, so this also works on code whose distances have been removed.
    #[inline(always)]
    pub(super) fn read(bytes: &[u8], room: usize, is_64_bit: bool) -> Option<Self> {
        let byte = |at: usize| bytes.get(at).copied().unwrap_or(0);
        let (mut at, mut is_short) = (0, false);
        while at < MAX_PREFIXES && SHAPES[0][usize::from(byte(at))] == PREFIX {
            (at, is_short) = (at + 1, is_short | (byte(at) == 0x66));
        }
        let (mut head, mut shape) = (at + 1, SHAPES[0][usize::from(byte(at))]);
        let mut tail = usize::from(shape & CONSTANT);
        if shape == SPECIAL {
            let is_wide = is_64_bit && at > 0 && byte(at - 1) & 0xF8 == 0x48;
            (head, shape) = special(at, byte);
            tail = usize::from(shape & CONSTANT) << u8::from(is_wide && byte(at) & 0xF8 == 0xB8);
        }
        tail = if is_short && tail == 4 { 2 } else { tail };
        let mut part =
            if shape & CALL != 0 { Some(Part::Calls) } else { (shape & JUMP != 0).then_some(Part::Jumps) };
        if shape & MODRM != 0 {
            let (len, is_relative) = operand(byte(head), byte(head + 1));
            part = (is_relative && is_64_bit).then_some(Part::Variables);
            head += if part.is_some() { 1 } else { len };
        }
        (head + tail + part.map_or(0, |_| DISTANCE_BYTES) <= room).then_some(Self { head, part, tail })
    }
}

/// For an operation that begins with a special byte at `at`, returns where its operation bytes end, and its
/// shape.
#[inline(always)]
fn special(at: usize, byte: impl Fn(usize) -> u8) -> (usize, Shape) {
    let in_map = |map: u8, at: usize| match map {
        2 => (at + 1, MODRM),
        3 => (at + 1, MODRM | 1),
        _ => (at + 1, SHAPES[1][usize::from(byte(at))]),
    };
    match (byte(at), byte(at + 1)) {
        (0x0F, 0x38) => in_map(2, at + 2),
        (0x0F, 0x3A) => in_map(3, at + 2),
        (0x0F, _) => in_map(1, at + 1),
        // The prefixes of vector instructions.
        (0xC5, _) => in_map(1, at + 2),
        (0xC4, next) => in_map(next % 4, at + 3),
        (0x62, next) => in_map(next % 4, at + 4),
        // In these two groups of operations, only `TEST` has a constant.
        (0xF6 | 0xF7, next) if next & 0x30 != 0 => (at + 1, MODRM),
        (0xF6, _) => (at + 1, MODRM | 1),
        (0xF7, _) => (at + 1, MODRM | 4),
        _ => (at + 1, 4),
    }
}

/// The length of an operand from its `modrm` byte on, and whether its displacement is relative to the next
/// instruction in 64-bit code.
#[inline(always)]
fn operand(modrm: u8, sib: u8) -> (usize, bool) {
    let (mode, register) = (modrm >> 6, modrm % 8);
    let has_sib = (mode != 3) & (register == 4);
    let has_no_base = (mode == 0) & (if has_sib { sib % 8 } else { register } == 5);
    let displacement = [0, 1, 4, 0][usize::from(mode)] + 4 * usize::from(has_no_base);
    (1 + usize::from(has_sib) + displacement, has_no_base & !has_sib)
}
