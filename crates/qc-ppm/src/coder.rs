//! The encoder and the decoder, which connect the predictor to the range coder.

use qc_ac::{RangeDecoder, RangeEncoder};

use crate::predictor::TOTAL_BITS;
use crate::{Config, Error, Predictor};

/// Compresses bytes. The code does not record their number.
#[derive(Debug)]
pub struct Encoder {
    predictor: Predictor,
    coder: RangeEncoder,
}

impl Encoder {
    /// An encoder that has seen nothing.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn new(config: &Config) -> Result<Self, Error> {
        Ok(Self { predictor: Predictor::new(config)?, coder: RangeEncoder::new() })
    }

    /// Codes the next bytes.
    ///
    /// # Errors
    /// If allocation fails. The code is then unusable.
    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        for &byte in bytes {
            let (_, interval) = self.predictor.step(|candidate, _| candidate == byte)?;
            self.coder.encode::<TOTAL_BITS>(interval.start, interval.end - interval.start);
        }
        Ok(())
    }

    /// Returns the code. It decodes the same with zero bytes appended.
    pub fn finish(self) -> Vec<u8> {
        self.coder.finish()
    }
}

/// Decompresses bytes. Most damage is not detected, so the caller needs its own checksum.
#[derive(Debug)]
pub struct Decoder<'code> {
    predictor: Predictor,
    coder: RangeDecoder<'code>,
}

impl<'code> Decoder<'code> {
    /// A decoder at the start of `code`.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn new(config: &Config, code: &'code [u8]) -> Result<Self, Error> {
        Ok(Self { predictor: Predictor::new(config)?, coder: RangeDecoder::new(code) })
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

/// The length in bits of the string for which the round trip is proved: a self-delimiting `len`, followed by
/// `code`.
pub fn certified_bits(len: u64, code: &[u8]) -> u64 {
    u64::from(2 * (u128::from(len) + 1).ilog2() + 1) + u64::from(u8::BITS) * code.len() as u64
}
