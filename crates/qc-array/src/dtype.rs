//! The types of an array's samples.

use std::fmt;

use crate::element::{Class, Element};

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
    /// Unsigned 64 bits, low byte first.
    U64Le,
    /// Unsigned 64 bits, high byte first.
    U64Be,
    /// Signed 64 bits, low byte first.
    I64Le,
    /// Signed 64 bits, high byte first.
    I64Be,
    /// IEEE 754 floats of 16 bits, low byte first.
    F16Le,
    /// IEEE 754 floats of 16 bits, high byte first.
    F16Be,
    /// IEEE 754 floats of 32 bits, low byte first.
    F32Le,
    /// IEEE 754 floats of 32 bits, high byte first.
    F32Be,
    /// IEEE 754 floats of 64 bits, low byte first.
    F64Le,
    /// IEEE 754 floats of 64 bits, high byte first.
    F64Be,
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
        Self::U64Le,
        Self::U64Be,
        Self::I64Le,
        Self::I64Be,
        Self::F16Le,
        Self::F16Be,
        Self::F32Le,
        Self::F32Be,
        Self::F64Le,
        Self::F64Be,
    ];

    pub(crate) fn element(self) -> Element {
        use Class::{Float, Signed, Unsigned};
        let (class, bits) = match self {
            Self::U8 => (Unsigned, 8),
            Self::I8 => (Signed, 8),
            Self::U16Le | Self::U16Be => (Unsigned, 16),
            Self::U32Le | Self::U32Be => (Unsigned, 32),
            Self::U64Le | Self::U64Be => (Unsigned, 64),
            Self::I16Le | Self::I16Be => (Signed, 16),
            Self::I32Le | Self::I32Be => (Signed, 32),
            Self::I64Le | Self::I64Be => (Signed, 64),
            Self::F16Le | Self::F16Be => (Float, 16),
            Self::F32Le | Self::F32Be => (Float, 32),
            Self::F64Le | Self::F64Be => (Float, 64),
        };
        let is_big_endian = matches!(self, Self::U16Be | Self::U32Be | Self::U64Be)
            || matches!(self, Self::I16Be | Self::I32Be | Self::I64Be)
            || matches!(self, Self::F16Be | Self::F32Be | Self::F64Be);
        Element { bits, class, is_big_endian }
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A type that `quasicryth::compress_array` takes: an integer of up to 64 bits, a float or `bool`.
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
samples!(u64 as u64: U64Le, i64 as i64: I64Le, f32 as f32: F32Le, f64 as f64: F64Le);
