#![doc = include_str!("../README.md")]

mod wide;

pub use wide::{WideDecoder, WideEncoder};
