//! Abstracts over the encoder's input and the decoder's output, so that each model is written once.

/// The symbols of a stream. An encoder has them all from the start, and a decoder fills them in.
pub(crate) trait SymbolBuffer {
    fn symbols(&self) -> &[u32];

    /// The symbol at `position` when encoding, and `None` when decoding.
    fn known(&self, position: usize) -> Option<u32>;

    /// Stores a decoded symbol. It does nothing when encoding.
    fn record(&mut self, position: usize, symbol: u32);
}

impl SymbolBuffer for &[u32] {
    #[inline(always)]
    fn symbols(&self) -> &[u32] {
        self
    }

    #[inline(always)]
    fn known(&self, position: usize) -> Option<u32> {
        self.get(position).copied()
    }

    #[inline(always)]
    fn record(&mut self, _position: usize, _symbol: u32) {}
}

impl SymbolBuffer for &mut [u32] {
    #[inline(always)]
    fn symbols(&self) -> &[u32] {
        self
    }

    #[inline(always)]
    fn known(&self, _position: usize) -> Option<u32> {
        None
    }

    #[inline(always)]
    fn record(&mut self, position: usize, symbol: u32) {
        self[position] = symbol;
    }
}
