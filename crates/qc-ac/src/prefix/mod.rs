//! A prefix code over ranges of values, which decodes with one look-up and no branch.
//!
//! A *class* is a range of values. A value is coded as the Huffman code of its class, and then its place in the class in plain
//! bits. Each class names the *context* of the next value, and each context has its own code. So one entry of a table gives the
//! number of bits, the value and the next table. `docs/format/prefix.md` is the specification.

mod alphabet;
mod decoder;
mod encoder;
mod header;
mod huffman;
mod lanes;
mod layout;
#[cfg(test)]
mod tests;

pub use alphabet::{Alphabet, Class, MAX_CLASSES, Symbol, bucket};
pub use decoder::{Decoder, NarrowDecoder, WideDecoder};
pub use encoder::encode;
pub use layout::{CHUNK_VALUES, MAX_CODE_BITS};
