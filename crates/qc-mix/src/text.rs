/// The symbols of a stream: all there for an encoder, filled in as it goes by a decoder.
pub(crate) trait Text {
    fn symbols(&self) -> &[u32];

    /// The symbol at `position`, if it is known ahead.
    fn foresee(&self, position: usize) -> Option<u32>;

    fn record(&mut self, position: usize, symbol: u32);
}

impl Text for &[u32] {
    #[inline(always)]
    fn symbols(&self) -> &[u32] {
        self
    }

    #[inline(always)]
    fn foresee(&self, position: usize) -> Option<u32> {
        self.get(position).copied()
    }

    #[inline(always)]
    fn record(&mut self, _position: usize, _symbol: u32) {}
}

impl Text for &mut [u32] {
    #[inline(always)]
    fn symbols(&self) -> &[u32] {
        self
    }

    #[inline(always)]
    fn foresee(&self, _position: usize) -> Option<u32> {
        None
    }

    #[inline(always)]
    fn record(&mut self, position: usize, symbol: u32) {
        self[position] = symbol;
    }
}
