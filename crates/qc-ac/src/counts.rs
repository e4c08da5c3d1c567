//! Adaptive frequency tables for the arithmetic coder: their trait, and the table for small alphabets.

use crate::{ArithmeticDecoder, ArithmeticEncoder};

/// When a model's counts add up to this, they are halved.
pub(crate) const RESCALE_TOTAL: u32 = 1 << 20;

pub(crate) const fn halved(count: u32) -> u32 {
    (count / 2) | 1
}

/// A frequency table whose counts start at 1 and grow by 1 with each use. When their total reaches 2^20, each
/// is halved and made odd.
pub trait AdaptiveModel {
    /// Codes `symbol` and counts it.
    ///
    /// # Panics
    /// If the model has no such symbol.
    fn encode(&mut self, encoder: &mut ArithmeticEncoder, symbol: usize);

    /// Decodes a symbol and counts it.
    fn decode(&mut self, decoder: &mut ArithmeticDecoder<'_>) -> usize;
}

/// A model of a few symbols, stored as cumulative counts. It writes the same bytes as a
/// [`FenwickModel`](crate::FenwickModel), and is faster up to about a dozen symbols.
#[derive(Clone, Copy, Debug)]
pub struct SmallModel<const SYMBOLS: usize> {
    /// Where each symbol's interval ends.
    ends: [u32; SYMBOLS],
}

impl<const SYMBOLS: usize> Default for SmallModel<SYMBOLS> {
    fn default() -> Self {
        const { assert!(SYMBOLS > 0 && SYMBOLS <= 256) };
        Self { ends: std::array::from_fn(|symbol| symbol as u32 + 1) }
    }
}

impl<const SYMBOLS: usize> SmallModel<SYMBOLS> {
    #[inline(always)]
    fn total(&self) -> u32 {
        self.ends[SYMBOLS - 1]
    }

    #[inline(always)]
    fn start(&self, symbol: usize) -> u32 {
        self.ends[symbol.saturating_sub(1)] * u32::from(symbol > 0)
    }

    #[inline(always)]
    fn count(&mut self, symbol: usize) {
        for (at, end) in (0..).zip(&mut self.ends) {
            *end += u32::from(at >= symbol as i32);
        }
        if self.total() >= RESCALE_TOTAL {
            self.rescale();
        }
    }

    #[cold]
    fn rescale(&mut self) {
        let (old, mut total) = (*self, 0);
        for (symbol, end) in self.ends.iter_mut().enumerate() {
            total += halved(*end - old.start(symbol));
            *end = total;
        }
    }
}

impl<const SYMBOLS: usize> AdaptiveModel for SmallModel<SYMBOLS> {
    #[inline]
    fn encode(&mut self, encoder: &mut ArithmeticEncoder, symbol: usize) {
        encoder.encode(self.start(symbol), self.ends[symbol], self.total());
        self.count(symbol);
    }

    #[inline(always)]
    fn decode(&mut self, decoder: &mut ArithmeticDecoder<'_>) -> usize {
        let total = self.total();
        let symbol = if SYMBOLS == 2 {
            decoder.decode_bit(self.ends[0], total).into()
        } else if SYMBOLS == 3 && !decoder.reaches(self.ends[0], total) {
            // The first symbol's interval starts at 0, which saves a division.
            decoder.consume(0, self.ends[0], total);
            0
        } else {
            let symbol = self.ends[..SYMBOLS - 1].iter().filter(|&&end| decoder.reaches(end, total)).count();
            decoder.consume(self.start(symbol), self.ends[symbol], total);
            symbol
        };
        self.count(symbol);
        symbol
    }
}
