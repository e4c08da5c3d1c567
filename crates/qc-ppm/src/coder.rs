//! The predictor joined to the wide coder.

use qc_ac::{WideDecoder, WideEncoder};

use crate::predictor::TOTAL_BITS;
use crate::{Config, Error, Predictor};

/// Turns bytes into a code. The code does not say how many there were.
#[derive(Debug)]
pub struct Encoder {
    predictor: Predictor,
    coder: WideEncoder,
}

impl Encoder {
    /// An encoder that has seen nothing.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn new(config: &Config) -> Result<Self, Error> {
        Ok(Self { predictor: Predictor::new(config)?, coder: WideEncoder::new() })
    }

    /// Codes the next bytes.
    ///
    /// # Errors
    /// If the system refuses memory, after which the code is of no use.
    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        for &byte in bytes {
            let (_, interval) = self.predictor.step(|offered, _| offered == byte)?;
            self.coder.encode::<TOTAL_BITS>(interval.start, interval.end - interval.start);
        }
        Ok(())
    }

    /// The code. Zeros may be added to its end.
    pub fn finish(self) -> Vec<u8> {
        self.coder.finish()
    }
}

/// Turns a code back into bytes. Most damage goes unnoticed, so a caller needs its own checksum.
#[derive(Debug)]
pub struct Decoder<'code> {
    predictor: Predictor,
    coder: WideDecoder<'code>,
}

impl<'code> Decoder<'code> {
    /// A decoder at the start of `code`.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn new(config: &Config, code: &'code [u8]) -> Result<Self, Error> {
        Ok(Self { predictor: Predictor::new(config)?, coder: WideDecoder::new(code) })
    }

    /// Decodes the next `bytes.len()` bytes.
    ///
    /// # Errors
    /// If the code is invalid, or the system refuses memory.
    pub fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        for byte in bytes {
            let (point, interval);
            point = self.coder.peek::<TOTAL_BITS>();
            (*byte, interval) = self.predictor.step(|_, end| point < end)?;
            self.coder.consume::<TOTAL_BITS>(interval.start, interval.end - interval.start);
        }
        Ok(())
    }
}

/// The length of the bit string from which `len` bytes are proved to decode: their number, in a form
/// that shows where it ends, and then their `code`.
pub fn certified_bits(len: u64, code: &[u8]) -> u64 {
    u64::from(2 * (u128::from(len) + 1).ilog2() + 1) + u64::from(u8::BITS) * code.len() as u64
}
