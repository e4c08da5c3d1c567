//! Reads and writes raw bits, least significant first, for values that entropy coding would not shrink.

/// Collects bits into bytes. The last byte is padded with zeros.
#[derive(Clone, Debug, Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    /// Below 32 between calls.
    pending_bits: u32,
}

impl BitWriter {
    /// Appends `count` bits. `value` has at most `count` bits, and `count` is at most 32.
    #[inline]
    pub(crate) fn put(&mut self, value: u32, count: u32) {
        self.pending |= u64::from(value) << self.pending_bits;
        self.pending_bits += count;
        if self.pending_bits >= u32::BITS {
            self.bytes.extend((self.pending as u32).to_le_bytes());
            self.pending >>= u32::BITS;
            self.pending_bits -= u32::BITS;
        }
    }

    /// Appends `count` bits, up to 57. `value` has at most `count` bits.
    #[inline(always)]
    pub fn put_wide(&mut self, value: u64, count: u32) {
        self.put(value as u32, count.min(u32::BITS));
        if count > u32::BITS {
            self.put((value >> u32::BITS) as u32, count - u32::BITS);
        }
    }

    /// Returns the bytes that hold all the appended bits.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.pending_bits.div_ceil(8) as usize]);
        self.bytes
    }
}

/// Reads what a [`BitWriter`] wrote. Bits past the end read as 0.
#[derive(Clone, Debug)]
pub struct BitReader<'bytes> {
    bytes: &'bytes [u8],
    position: u64,
}

impl<'bytes> BitReader<'bytes> {
    /// A reader at the first bit of `bytes`.
    pub fn new(bytes: &'bytes [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub(crate) fn unread_len(&self) -> usize {
        self.bytes.len().saturating_sub((self.position / 8) as usize)
    }

    /// The number of bytes from which at least one bit has been read. It exceeds the input's length after a
    /// read past the end.
    pub(crate) fn bytes_begun(&self) -> usize {
        self.position.div_ceil(8) as usize
    }

    /// Returns at least the next 57 bits without consuming them.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        u64::from_le_bytes(crate::memory::load(self.bytes, (self.position / 8) as usize))
            >> (self.position % 8)
    }

    /// Reads `count` bits, which are at most 57.
    #[inline(always)]
    pub fn take_wide(&mut self, count: u32) -> u64 {
        let bits = self.peek() & ((1 << count) - 1);
        self.skip(count);
        bits
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: u32) {
        self.position += u64::from(count);
    }
}
