//! Connects any byte predictor to the range coder, so that a new model needs no coding logic of its own.

use crate::range::{RangeDecoder, RangeEncoder};

const BYTES: usize = 1 << u8::BITS;
const TOTAL_BITS: u32 = 24;

/// The coder's total, minus one unit reserved for each byte so that all can be coded.
const WEIGHTED_TOTAL: u64 = (1 << TOTAL_BITS) - BYTES as u64;

/// A model that predicts each byte from the bytes before it, for [`encode_bytes`] and [`decode_bytes`].
///
/// For each byte they call [`predict`](Self::predict) and then [`update`](Self::update). Predictions must be
/// deterministic, because the decoder has to repeat the encoder's. Any weights round-trip; poor ones only
/// make the code longer.
pub trait BytePredictor {
    /// Why an update can fail. Use [`Infallible`](std::convert::Infallible) if it cannot.
    type Error;

    /// The relative weight of each value of the next byte, on any scale.
    ///
    /// A byte of weight 0 can still be coded, in 24 bits. If all weights are 0, all bytes are equally likely.
    fn predict(&mut self) -> [u32; 256];

    /// Updates the model with the byte that occurred.
    ///
    /// # Errors
    /// If the model cannot continue, for example because allocation failed.
    fn update(&mut self, byte: u8) -> Result<(), Self::Error>;
}

/// Compresses `bytes` with `predictor`. The code does not record their number.
///
/// # Errors
/// The first error of the predictor.
pub fn encode_bytes<P: BytePredictor + ?Sized>(predictor: &mut P, bytes: &[u8]) -> Result<Vec<u8>, P::Error> {
    let mut encoder = RangeEncoder::new();
    for &byte in bytes {
        let (start, size) = Distribution::new(predictor.predict()).interval(byte);
        encoder.encode::<TOTAL_BITS>(start, size);
        predictor.update(byte)?;
    }
    Ok(encoder.finish())
}

/// Decompresses what [`encode_bytes`] wrote into `bytes`, which must have the original length.
///
/// `predictor` must start in the same state as the encoder's did. Damage is not detected, so the caller needs
/// its own checksum.
///
/// # Errors
/// The first error of the predictor.
pub fn decode_bytes<P: BytePredictor + ?Sized>(
    predictor: &mut P,
    code: &[u8],
    bytes: &mut [u8],
) -> Result<(), P::Error> {
    let mut decoder = RangeDecoder::new(code);
    for byte in bytes {
        let distribution = Distribution::new(predictor.predict());
        *byte = distribution.find(decoder.peek::<TOTAL_BITS>());
        let (start, size) = distribution.interval(*byte);
        decoder.consume::<TOTAL_BITS>(start, size);
        predictor.update(*byte)?;
    }
    Ok(())
}

/// Cumulative weights: entry i is the sum for the bytes below i. The last entry, the total, is not 0.
struct Distribution([u64; BYTES + 1]);

impl Distribution {
    fn new(weights: [u32; BYTES]) -> Self {
        let mut sums = [0; BYTES + 1];
        for (byte, weight) in weights.into_iter().enumerate() {
            sums[byte + 1] = sums[byte] + u64::from(weight);
        }
        if sums[BYTES] == 0 { Self::new([1; BYTES]) } else { Self(sums) }
    }

    /// Where the interval of `byte` starts. A sum is below 2^40, so the product fits 64 bits.
    fn start(&self, byte: usize) -> u32 {
        (self.0[byte] * WEIGHTED_TOTAL / self.0[BYTES]) as u32 + byte as u32
    }

    /// The start and size of the interval of `byte`.
    fn interval(&self, byte: u8) -> (u32, u32) {
        let start = self.start(byte.into());
        (start, self.start(usize::from(byte) + 1) - start)
    }

    /// The byte whose interval contains `point`, by binary search on its bits.
    fn find(&self, point: u32) -> u8 {
        (0..u8::BITS).rev().fold(0, |byte: u8, bit| {
            let higher = byte | 1 << bit;
            if self.start(higher.into()) <= point { higher } else { byte }
        })
    }
}
