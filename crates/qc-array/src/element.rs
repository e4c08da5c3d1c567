//! How samples lie in bytes, and their conversion to and from what the array coder takes.

use qc_srlz::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    /// 1, 8, 16, 32 or 64. Single bits fill a byte from the top.
    pub(crate) bits: u32,
    pub(crate) class: Class,
    pub(crate) is_big_endian: bool,
}

// An element's byte in an archive is the sum of these.
const WIDTHS: [(u32, u8); 5] = [(1, 0), (8, 1), (16, 2), (32, 3), (64, 32)];
const SIGNED: u8 = 4;
const BIG_ENDIAN: u8 = 8;
const FLOAT: u8 = 16;

impl Element {
    pub(crate) const BIT: Self = Self { bits: 1, class: Class::Unsigned, is_big_endian: false };

    pub(crate) fn to_byte(self) -> u8 {
        let (_, width) = WIDTHS.into_iter().find(|&(bits, _)| bits == self.bits).expect("a listed width");
        let class = match self.class {
            Class::Unsigned => 0,
            Class::Signed => SIGNED,
            Class::Float => FLOAT,
        };
        width + class + u8::from(self.is_big_endian) * BIG_ENDIAN
    }

    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        let (bits, _) =
            WIDTHS.into_iter().find(|&(_, width)| width == byte & !(SIGNED | BIG_ENDIAN | FLOAT))?;
        let class = match byte & (SIGNED | FLOAT) {
            0 => Class::Unsigned,
            SIGNED => Class::Signed,
            FLOAT if bits > u8::BITS => Class::Float,
            _ => return None,
        };
        Some(Self { bits, class, is_big_endian: byte & BIG_ENDIAN != 0 })
    }

    /// The fewest bytes that hold a whole number of samples.
    pub(crate) fn bytes(self) -> usize {
        self.bits.div_ceil(u8::BITS) as usize
    }

    pub(crate) fn samples_in(self, bytes: usize) -> usize {
        bytes.saturating_mul(u8::BITS as usize) / self.bits as usize
    }

    pub(crate) fn bytes_of(self, samples: usize) -> usize {
        samples * self.bits as usize / u8::BITS as usize
    }

    /// Whether it is an integer of up to 32 bits.
    pub(crate) fn is_short_integer(self) -> bool {
        self.class != Class::Float && self.bits <= u32::BITS
    }

    pub(crate) fn is_float_or_wide(self) -> bool {
        self.class == Class::Float || self.bits >= u32::BITS
    }

    /// The kind of number for the coder of numbers, or `None` for narrower samples, which are coded as
    /// [levels](Self::read_levels).
    pub(crate) fn number(self) -> Option<Number> {
        match (self.class, self.bits) {
            (Class::Float, 32) => Some(Number::F32),
            (Class::Float, 64) => Some(Number::F64),
            (_, 32 | 64) => Some(Number::Integer),
            _ => None,
        }
    }

    /// Each sample as a 64-bit word, sign-extended if it is signed. The samples must be at least a byte wide.
    pub(crate) fn read_words(self, bytes: &[u8]) -> impl Iterator<Item = u64> {
        let push = |word: u64, &byte: &u8| word << u8::BITS | u64::from(byte);
        let unused = if self.class == Class::Signed { u64::BITS - self.bits } else { 0 };
        bytes.chunks_exact(self.bytes()).map(move |sample| {
            let word =
                if self.is_big_endian { sample.iter().fold(0, push) } else { sample.iter().rfold(0, push) };
            ((word << unused) as i64 >> unused) as u64
        })
    }

    pub(crate) fn write_words(self, words: impl Iterator<Item = u64>, bytes: &mut Vec<u8>) {
        for word in words {
            let low_first = word.to_le_bytes().into_iter().take(self.bytes());
            if self.is_big_endian { bytes.extend(low_first.rev()) } else { bytes.extend(low_first) }
        }
    }

    /// The bits that differ between a sample and its level.
    fn flipped(self, is_negative: bool) -> u32 {
        let sign = 1 << (self.bits - 1);
        match self.class {
            Class::Unsigned => 0,
            Class::Float if is_negative => sign | (sign - 1),
            Class::Signed | Class::Float => sign,
        }
    }

    fn has_top_bit(self, value: u32) -> bool {
        value >> (self.bits - 1) & 1 == 1
    }

    /// Appends samples of up to 32 bits as levels: unsigned integers in the order of their values.
    pub(crate) fn read_levels(self, bytes: &[u8], levels: &mut Vec<u32>) {
        if self.bits == 1 {
            let unpack = |byte: u8| (0..u8::BITS).rev().map(move |bit| u32::from(byte >> bit & 1));
            return levels.extend(bytes.iter().copied().flat_map(unpack));
        }
        let samples = self.read_words(bytes).map(|word| word as u32 & (u32::MAX >> (u32::BITS - self.bits)));
        levels.extend(samples.map(|sample| sample ^ self.flipped(self.has_top_bit(sample))));
    }

    pub(crate) fn write_levels(self, levels: &[u32], bytes: &mut Vec<u8>) {
        if self.bits == 1 {
            let pack = |bits: &[u32]| bits.iter().fold(0, |byte: u8, &bit| byte << 1 | bit as u8 & 1);
            return bytes.extend(levels.chunks(u8::BITS as usize).map(pack));
        }
        let samples = levels.iter().map(|&level| level ^ self.flipped(!self.has_top_bit(level)));
        self.write_words(samples.map(u64::from), bytes);
    }
}
