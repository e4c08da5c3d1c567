//! The narrow coder: the 24-bit range coder of QM56, after Witten, Neal and Cleary.
//!
//! The format renormalises one bit at a time. Here all the doublings that a symbol causes are
//! counted at once, which gives the same bytes.

use crate::Error;

const BITS: u32 = 24;
const HALF: u32 = 1 << (BITS - 1);
const QUARTER: u32 = HALF / 2;

/// An encoder writes two bits beyond its doublings, and a decoder reads 24 ahead.
const MAX_BITS_PAST_END: u64 = BITS as u64 - 2;

/// This many owed bits fit one word together with any settled ones.
const FEW_OWED: u64 = (u32::BITS - BITS) as u64;

#[derive(Clone, Copy, Debug)]
struct Interval {
    low: u32,
    /// Above [`QUARTER`] between symbols.
    range: u32,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, range: 1 << BITS };

    /// Rounds down exactly: the product is below 2^46, and a quotient that is not whole is at least
    /// 2^-22 from one that is. An integer division would begin with an unforeseeable branch on its size.
    #[inline(always)]
    fn scale(self, count: u32, total: u32) -> u32 {
        (f64::from(self.range) * f64::from(count) / f64::from(total)) as u32
    }

    /// Narrows to `start..end` of the range and doubles back up. Returns how many leading bits
    /// were settled, and how many doublings about the middle followed.
    #[inline(always)]
    fn narrow(&mut self, start: u32, end: u32) -> (u32, u32) {
        const SPARE: u32 = u64::BITS - BITS;
        let low = u64::from(self.low + start) << SPARE;
        let high = u64::from(self.low + end - 1) << SPARE | ((1 << SPARE) - 1);
        let settled = (low ^ high).leading_zeros();
        let straddles = ((low & !high) << (settled + 1)).leading_ones();
        self.low = (low << (settled + straddles) >> SPARE) as u32 & (HALF - 1);
        self.range = (end - start) << (settled + straddles);
        (settled, straddles)
    }
}

/// Writes intervals of any total up to 2^22.
#[derive(Clone, Debug)]
pub struct NarrowEncoder {
    interval: Interval,
    /// Bits that will be the opposite of the next one settled.
    owed: u64,
    bytes: Vec<u8>,
    /// The low `pending_bits` have yet to be written.
    pending: u64,
    pending_bits: u32,
}

impl Default for NarrowEncoder {
    fn default() -> Self {
        Self::new()
    }
}

impl NarrowEncoder {
    /// An encoder that has written nothing.
    pub const fn new() -> Self {
        Self { interval: Interval::WHOLE, owed: 0, bytes: Vec::new(), pending: 0, pending_bits: 0 }
    }

    /// Codes the interval `start..end` of `total`, which must not be empty or overhang.
    ///
    /// # Panics
    /// Any other interval may panic, here or in a later call.
    #[inline]
    pub fn encode(&mut self, start: u32, end: u32, total: u32) {
        debug_assert!(start < end && end <= total && total <= QUARTER);
        let (start, end) = (self.interval.scale(start, total), self.interval.scale(end, total));
        let low = self.interval.low + start;
        let (settled, straddles) = self.interval.narrow(start, end);
        if self.owed <= FEW_OWED {
            // Adding ones under the first bit leaves them as they are after a 0, and carries through them after a 1.
            let owed = std::hint::select_unpredictable(settled > 0, self.owed as u32, 0);
            self.put((low >> (BITS - settled)) + (((1 << owed) - 1) << settled >> 1), settled + owed);
            self.owed -= u64::from(owed);
        } else if settled > 0 {
            self.settle(low >= HALF);
            self.put((low & (HALF - 1)) >> (BITS - settled), settled - 1);
        }
        self.owed += u64::from(straddles);
    }

    /// The coded bytes.
    pub fn finish(mut self) -> Vec<u8> {
        self.owed += 1;
        self.settle(self.interval.low >= QUARTER);
        self.bytes.extend(
            &(self.pending << (u64::BITS - 1 - self.pending_bits) << 1).to_be_bytes()
                [..self.pending_bits.div_ceil(8) as usize],
        );
        self.bytes
    }

    #[cold]
    fn settle(&mut self, bit: bool) {
        self.put(bit.into(), 1);
        loop {
            let count = self.owed.min(BITS.into()) as u32;
            self.put((u32::from(!bit) << count) - u32::from(!bit), count);
            self.owed -= u64::from(count);
            if self.owed == 0 {
                return;
            }
        }
    }

    #[inline]
    fn put(&mut self, bits: u32, count: u32) {
        self.pending = self.pending << count | u64::from(bits);
        self.pending_bits += count;
        if self.pending_bits >= u32::BITS {
            self.pending_bits -= u32::BITS;
            self.bytes.extend(((self.pending >> self.pending_bits) as u32).to_be_bytes());
        }
    }
}

/// Reads what a [`NarrowEncoder`] wrote. Any bytes decode to something, so a caller needs its own checksum.
#[derive(Clone, Debug)]
pub struct NarrowDecoder<'bytes> {
    interval: Interval,
    /// The coded number less `interval.low`, so below `interval.range`.
    offset: u32,
    bytes: &'bytes [u8],
    bits_read: u64,
}

impl<'bytes> NarrowDecoder<'bytes> {
    /// A decoder at the start of `bytes`.
    pub fn new(bytes: &'bytes [u8]) -> Self {
        let mut decoder = Self { interval: Interval::WHOLE, offset: 0, bytes, bits_read: 0 };
        decoder.read(BITS);
        decoder
    }

    /// A point, below `total`, of the next interval.
    #[inline(always)]
    pub fn peek(&self, total: u32) -> u32 {
        ((u64::from(self.offset + 1) * u64::from(total) - 1) / u64::from(self.interval.range)) as u32
    }

    /// Whether [`peek`](Self::peek) is at least `count`, without a division.
    #[inline(always)]
    pub(crate) fn reaches(&self, count: u32, total: u32) -> bool {
        u64::from(count) * u64::from(self.interval.range) < u64::from(self.offset + 1) * u64::from(total)
    }

    /// Moves past the interval in which [`peek`](Self::peek) fell.
    ///
    /// # Panics
    /// Any other interval may panic, here or in a later call.
    #[inline(always)]
    pub fn consume(&mut self, start: u32, end: u32, total: u32) {
        self.take(self.interval.scale(start, total), self.interval.scale(end, total));
    }

    /// Decodes whether the interval is `zeros..total` rather than `0..zeros`, with one division.
    #[inline(always)]
    pub(crate) fn decode_bit(&mut self, zeros: u32, total: u32) -> bool {
        let split = self.interval.scale(zeros, total);
        let bit = self.offset >= split;
        let (start, end) = std::hint::select_unpredictable(bit, (split, self.interval.range), (0, split));
        self.take(start, end);
        bit
    }

    /// Checks that what has been decoded could have come from these bytes.
    ///
    /// # Errors
    /// If decoding has run further past their end than a valid stream does.
    #[inline(always)]
    pub fn check(&self) -> Result<(), Error> {
        if self.bits_read <= 8 * self.bytes.len() as u64 + MAX_BITS_PAST_END {
            Ok(())
        } else {
            Err(Error::Overrun)
        }
    }

    #[inline(always)]
    fn take(&mut self, start: u32, end: u32) {
        self.offset -= start;
        let (settled, straddles) = self.interval.narrow(start, end);
        self.read(settled + straddles);
    }

    #[inline(always)]
    fn read(&mut self, count: u32) {
        let ahead = self.bytes.get((self.bits_read / 8) as usize..).unwrap_or_default();
        let window =
            u32::from_be_bytes(ahead.first_chunk().copied().unwrap_or_else(|| crate::wide::padded(ahead)));
        let joined = u64::from(self.offset) << u32::BITS | u64::from(window << (self.bits_read % 8));
        self.offset = (joined << count >> u32::BITS) as u32;
        self.bits_read += u64::from(count);
    }
}
