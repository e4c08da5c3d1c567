//! Bit strings with fixed-width fields, most significant bit first, for the paper's codes.

use crate::Error;

const BYTE: usize = u8::BITS as usize;

/// The number of bits needed for a value below `choices`.
fn width(choices: u64) -> u32 {
    choices.next_power_of_two().ilog2()
}

/// A string of bits, packed into bytes with the most significant bit first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    // Not a `BitVec`: with one, the paper's codes take 5% to 13% more instructions.
    bytes: Vec<u8>,
    len: usize,
}

impl Bits {
    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bits, with zeros to fill the last byte.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Each bit in turn.
    pub fn iter(&self) -> impl Iterator<Item = bool> {
        (0..self.len).filter_map(|at| bit(&self.bytes, at))
    }

    /// Appends `value`, which is below `choices`.
    pub(super) fn put(&mut self, value: u64, choices: u64) {
        for place in (0..width(choices)).rev() {
            self.bytes.resize(self.len / BYTE + 1, 0);
            self.bytes[self.len / BYTE] |= u8::from(value >> place & 1 == 1) << (BYTE - 1 - self.len % BYTE);
            self.len += 1;
        }
    }
}

fn bit(bytes: &[u8], at: usize) -> Option<bool> {
    Some(bytes.get(at / BYTE)? >> (BYTE - 1 - at % BYTE) & 1 == 1)
}

pub(super) struct BitReader<'code> {
    bytes: &'code [u8],
    at: usize,
}

impl<'code> BitReader<'code> {
    pub(super) fn new(bytes: &'code [u8]) -> Self {
        Self { bytes, at: 0 }
    }

    /// Reads a value below `choices`. `fault` is the error's text for a value that is not.
    pub(super) fn take(&mut self, choices: u64, fault: &'static str) -> Result<u64, Error> {
        let mut value = 0;
        for _ in 0..width(choices) {
            value = value << 1
                | u64::from(bit(self.bytes, self.at).ok_or(Error::Malformed("ends before its last block"))?);
            self.at += 1;
        }
        if value < choices { Ok(value) } else { Err(Error::Malformed(fault)) }
    }
}
