//! Reads and writes bits, from the top of each byte down.

pub(super) struct BitWriter<'output> {
    output: &'output mut Vec<u8>,
    pending: u64,
    /// Below 32 between calls.
    count: u32,
}

impl<'output> BitWriter<'output> {
    pub(super) fn new(output: &'output mut Vec<u8>) -> Self {
        Self { output, pending: 0, count: 0 }
    }

    /// `value` has at most `count` bits, and `count` is at most 32.
    #[inline(always)]
    pub(super) fn put(&mut self, value: usize, count: u32) {
        (self.pending, self.count) = (self.pending << count | value as u64, self.count + count);
        if self.count >= u32::BITS {
            self.count -= u32::BITS;
            self.output.extend(((self.pending >> self.count) as u32).to_be_bytes());
        }
    }

    pub(super) fn finish(self) {
        let last = ((self.pending << (u32::BITS - self.count)) as u32).to_be_bytes();
        self.output.extend(&last[..self.count.div_ceil(u8::BITS) as usize]);
    }
}

/// Bits past the end read as 0.
pub(super) struct BitReader<'bytes> {
    unread: &'bytes [u8],
    /// The next bits, from the top.
    window: u64,
    count: u32,
}

impl<'bytes> BitReader<'bytes> {
    pub(super) fn new(unread: &'bytes [u8]) -> Self {
        Self { unread, window: 0, count: 0 }
    }

    /// Makes at least 56 bits ready.
    #[inline(always)]
    pub(super) fn refill(&mut self) {
        let word = self.unread.first_chunk().copied().unwrap_or_else(|| padded(self.unread));
        let whole_bytes = (u64::BITS - 1 - self.count) / u8::BITS;
        self.window |= u64::from_be_bytes(word) >> self.count;
        self.unread = self.unread.get(whole_bytes as usize..).unwrap_or_default();
        self.count += u8::BITS * whole_bytes;
    }

    /// Returns the next `count` bits without consuming them. `count` may be 0.
    #[inline(always)]
    pub(super) fn peek(&self, count: u32) -> usize {
        (self.window >> 1 >> (u64::BITS - 1 - count)) as usize
    }

    #[inline(always)]
    pub(super) fn take(&mut self, count: u32) -> usize {
        let value = self.peek(count);
        (self.window, self.count) = (self.window << count, self.count - count);
        value
    }
}

#[cold]
fn padded(tail: &[u8]) -> [u8; size_of::<u64>()] {
    std::array::from_fn(|at| tail.get(at).copied().unwrap_or(0))
}
