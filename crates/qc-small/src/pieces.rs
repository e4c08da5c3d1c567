//! Coding a text piece by piece, each with what was learnt from those before it.

use std::fmt;

use qc_ac::{RangeDecoder, RangeEncoder};

use crate::Dictionary;
use crate::mixing::{Coder, Effort, Model, NORMAL_CONTEXTS, Scratch};

/// The tables are sized for an input of this length, however long the text grows. This is part of the format.
const TABLE_TEXT_BYTES: usize = 256 << 10;

const EFFORT: Effort = Effort::Normal;

/// The model of one text, for either direction. Every call must be given the same dictionary, and the text must stay
/// within [`MAX_INPUT_BYTES`](crate::MAX_INPUT_BYTES).
pub struct PieceModel {
    scratch: Scratch,
    encoder: RangeEncoder,
}

impl PieceModel {
    /// The model of an empty text.
    pub fn new(dictionary: &Dictionary) -> Self {
        let (primed, mut scratch) = (dictionary.primed(EFFORT), Scratch::default());
        Model::<NORMAL_CONTEXTS>::new(primed, dictionary.modelled(), &mut scratch, TABLE_TEXT_BYTES);
        Self { scratch, encoder: RangeEncoder::new() }
    }

    /// The most memory that a model takes, in bytes.
    pub fn working_bytes() -> usize {
        EFFORT.table_bytes(TABLE_TEXT_BYTES) + 2 * crate::MAX_INPUT_BYTES
    }

    /// All the pieces so far.
    pub fn text(&self) -> &[u8] {
        &self.scratch.text
    }

    /// Returns the payload of `piece`, which must not be empty. If coding does not shorten the piece, the
    /// payload is the piece itself.
    pub fn encode(&mut self, dictionary: &Dictionary, piece: &[u8]) -> Vec<u8> {
        let mut payload = Vec::new();
        code(dictionary, &mut self.scratch, &mut self.encoder, piece, piece.len());
        self.encoder.finish_into(&mut payload);
        payload.resize(payload.len().max(1), 0);
        if payload.len() < piece.len() { payload } else { piece.to_vec() }
    }

    /// The piece of `len` bytes that `payload` holds. Damage gives other bytes, so check them.
    pub fn decode(&mut self, dictionary: &Dictionary, payload: &[u8], len: usize) -> &[u8] {
        let start = self.text().len();
        if payload.len() == len {
            // The encoder coded this piece before it chose to store it, so the decoder's model must learn it
            // in the same way.
            self.encode(dictionary, payload);
        } else {
            code(dictionary, &mut self.scratch, &mut RangeDecoder::new(payload), &[], len);
        }
        &self.text()[start..]
    }
}

fn code(dictionary: &Dictionary, scratch: &mut Scratch, coder: &mut impl Coder, known: &[u8], len: usize) {
    Model::<NORMAL_CONTEXTS>::resume(dictionary.primed(EFFORT), dictionary.modelled(), scratch)
        .code(coder, known, len);
}

impl fmt::Debug for PieceModel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PieceModel").field("text_len", &self.text().len()).finish_non_exhaustive()
    }
}
