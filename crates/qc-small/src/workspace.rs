//! Coding one input after another in the same memory.

use std::fmt;

use qc_ac::field::{FieldError, check};
use qc_ac::{RangeDecoder, RangeEncoder};

use crate::copies::{self, Parser, Search};
use crate::mixing::{Coder, Effort, MAX_CONTEXTS, Model, NORMAL_CONTEXTS, Scratch};
use crate::{Codec, Dictionary};

/// The longest input of a [`Workspace`].
pub const MAX_INPUT_BYTES: usize = 1 << 20;

/// The tables for coding one input at a time. They never shrink, so an input allocates nothing if an earlier
/// one was at least as long.
#[derive(Default)]
pub struct Workspace {
    parser: Parser,
    scratch: Scratch,
    encoder: RangeEncoder,
}

impl Workspace {
    /// Appends the payload of `data` to `output`. The `level`, from 1 to 3, is how hard [`Codec::Copies`] searches.
    ///
    /// # Panics
    /// If `data` is longer than [`MAX_INPUT_BYTES`].
    pub fn encode(
        &mut self,
        codec: Codec,
        level: u8,
        dictionary: &Dictionary,
        data: &[u8],
        output: &mut Vec<u8>,
    ) {
        assert!(data.len() <= MAX_INPUT_BYTES, "the input is too long for a workspace");
        match codec {
            Codec::Copies => {
                let search = Search {
                    codes: dictionary.codes(),
                    index: dictionary.index(),
                    content: dictionary.modelled(),
                    level,
                };
                copies::write(&mut self.parser, search, data, output);
            }
            Codec::Mixing(effort) => {
                // The payload of random data is longer than the data, but less than twice as long.
                self.encoder.reserve(2 * data.len());
                mix(effort, dictionary, &mut self.scratch, &mut self.encoder, data, data.len());
                self.encoder.finish_into(output);
            }
        }
    }

    /// Appends the `len` bytes that `payload` holds to `output`. Most damage gives other bytes, so check them.
    ///
    /// # Errors
    /// If `len` is above [`MAX_INPUT_BYTES`] or the payload is invalid. The appended bytes are then
    /// arbitrary.
    pub fn decode(
        &mut self,
        codec: Codec,
        dictionary: &Dictionary,
        payload: &[u8],
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), FieldError> {
        check("length of a small input", len as u64, 0..=MAX_INPUT_BYTES)?;
        match codec {
            Codec::Copies => copies::read(dictionary.codes(), dictionary.modelled(), payload, len, output),
            Codec::Mixing(effort) => {
                mix(effort, dictionary, &mut self.scratch, &mut RangeDecoder::new(payload), &[], len);
                output.extend(&self.scratch.text);
                Ok(())
            }
        }
    }
}

fn mix(
    effort: Effort,
    dictionary: &Dictionary,
    scratch: &mut Scratch,
    coder: &mut impl Coder,
    known: &[u8],
    len: usize,
) {
    let (primed, content) = (dictionary.primed(effort), dictionary.modelled());
    match effort {
        Effort::Normal => {
            Model::<NORMAL_CONTEXTS>::new(primed, content, scratch, len).code(coder, known, len)
        }
        Effort::Best => Model::<MAX_CONTEXTS>::new(primed, content, scratch, len).code(coder, known, len),
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Workspace").finish_non_exhaustive()
    }
}
