//! The types of an array's samples.

use std::fmt;

/// The type of a raw array's samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dtype {
    /// Unsigned bytes, or booleans of a byte each.
    U8,
    /// Signed bytes.
    I8,
    /// Unsigned 16 bits, low byte first.
    U16Le,
    /// Unsigned 16 bits, high byte first.
    U16Be,
    /// Signed 16 bits, low byte first.
    I16Le,
    /// Signed 16 bits, high byte first.
    I16Be,
    /// Unsigned 32 bits, low byte first.
    U32Le,
    /// Unsigned 32 bits, high byte first.
    U32Be,
    /// Signed 32 bits, low byte first.
    I32Le,
    /// Signed 32 bits, high byte first.
    I32Be,
}

impl Dtype {
    /// Every type.
    pub const EVERY: &[Self] = &[
        Self::U8,
        Self::I8,
        Self::U16Le,
        Self::U16Be,
        Self::I16Le,
        Self::I16Be,
        Self::U32Le,
        Self::U32Be,
        Self::I32Le,
        Self::I32Be,
    ];

    pub(crate) fn element(self) -> Element {
        let bits = match self {
            Self::U8 | Self::I8 => 8,
            Self::U16Le | Self::U16Be | Self::I16Le | Self::I16Be => 16,
            _ => 32,
        };
        Element {
            bits,
            is_signed: matches!(self, Self::I8 | Self::I16Le | Self::I16Be | Self::I32Le | Self::I32Be),
            is_big_endian: matches!(self, Self::U16Be | Self::I16Be | Self::U32Be | Self::I32Be),
        }
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A type that [`compress_array`](crate::compress_array) takes: an integer of up to 32 bits, or `bool`.
pub trait Sample: Copy + sealed::Sealed {}

mod sealed {
    pub trait Sealed {
        const DTYPE: super::Dtype;

        fn little_endian(self) -> impl IntoIterator<Item = u8>;
    }
}

macro_rules! samples {
    ($($type:ty as $integer:ty: $dtype:ident),*) => {$(
        impl Sample for $type {}

        impl sealed::Sealed for $type {
            const DTYPE: Dtype = Dtype::$dtype;

            fn little_endian(self) -> impl IntoIterator<Item = u8> {
                <$integer>::from(self).to_le_bytes()
            }
        }
    )*};
}

samples!(bool as u8: U8, u8 as u8: U8, i8 as i8: I8, u16 as u16: U16Le, i16 as i16: I16Le, u32 as u32: U32Le, i32 as i32: I32Le);

/// How samples lie in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    /// 1, 8, 16 or 32. Single bits fill a byte from the top.
    pub(crate) bits: u32,
    pub(crate) is_signed: bool,
    pub(crate) is_big_endian: bool,
}

const WIDTHS: [u32; 4] = [1, 8, 16, 32];
const SIGNED: u8 = 4;
const BIG_ENDIAN: u8 = 8;

impl Element {
    pub(crate) const BIT: Self = Self { bits: 1, is_signed: false, is_big_endian: false };

    pub(crate) fn to_byte(self) -> u8 {
        let width = WIDTHS.iter().filter(|&&bits| bits < self.bits).count() as u8;
        width + u8::from(self.is_signed) * SIGNED + u8::from(self.is_big_endian) * BIG_ENDIAN
    }

    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        let bits = *WIDTHS.get(usize::from(byte & !(SIGNED | BIG_ENDIAN)))?;
        Some(Self { bits, is_signed: byte & SIGNED != 0, is_big_endian: byte & BIG_ENDIAN != 0 })
    }

    /// The fewest that hold whole samples.
    pub(crate) fn bytes(self) -> usize {
        self.bits.div_ceil(u8::BITS) as usize
    }

    pub(crate) fn samples_in(self, bytes: usize) -> usize {
        bytes.saturating_mul(u8::BITS as usize) / self.bits as usize
    }

    pub(crate) fn bytes_of(self, samples: usize) -> usize {
        samples * self.bits as usize / u8::BITS as usize
    }

    /// Flipping the sign bit keeps signed values in order.
    fn sign(self) -> u32 {
        u32::from(self.is_signed) << (self.bits - 1)
    }

    pub(crate) fn read(self, bytes: &[u8]) -> Vec<u32> {
        let mut values = Vec::with_capacity(self.samples_in(bytes.len()));
        if self.bits == 1 {
            values.extend(
                bytes.iter().flat_map(|byte| (0..u8::BITS).rev().map(move |bit| u32::from(byte >> bit & 1))),
            );
            return values;
        }
        let push = |value: u32, &byte: &u8| value << u8::BITS | u32::from(byte);
        values.extend(bytes.chunks_exact(self.bytes()).map(|sample| {
            self.sign()
                ^ if self.is_big_endian { sample.iter().fold(0, push) } else { sample.iter().rfold(0, push) }
        }));
        values
    }

    pub(crate) fn write(self, values: &[u32], bytes: &mut Vec<u8>) {
        if self.bits == 1 {
            let pack = |bits: &[u32]| bits.iter().fold(0, |byte: u8, &bit| byte << 1 | bit as u8 & 1);
            return bytes.extend(values.chunks(u8::BITS as usize).map(pack));
        }
        for value in values.iter().map(|value| value ^ self.sign()) {
            let low_first = value.to_le_bytes().into_iter().take(self.bytes());
            if self.is_big_endian { bytes.extend(low_first.rev()) } else { bytes.extend(low_first) }
        }
    }
}
