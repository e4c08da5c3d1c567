//! QM56's 24-bit arithmetic coder, after Witten, Neal and Cleary.
//!
//! The format renormalises one bit at a time. This code counts all the shifts that a symbol causes and
//! applies them at once, which is faster and gives the same bytes.

use crate::Error;

const BITS: u32 = 24;
const HALF: u32 = 1 << (BITS - 1);
const QUARTER: u32 = HALF / 2;

/// How far a valid stream is read past its end: the decoder reads 24 bits ahead, and the encoder flushes 2.
const MAX_BITS_PAST_END: u64 = BITS as u64 - 2;

/// Up to this many underflow bits can be written in one word together with the settled bits.
const MAX_FAST_UNDERFLOW: u64 = (u32::BITS - BITS) as u64;

#[derive(Clone, Copy, Debug)]
struct Interval {
    low: u32,
    /// Above [`QUARTER`] between symbols.
    range: u32,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, range: 1 << BITS };

    /// Returns `range * count / total`, rounded down. It uses floating point because integer division starts
    /// with an unpredictable branch on the operands' size. The result is exact: the product is below 2^46,
    /// and a fractional quotient is at least 2^-22 from an integer.
    #[inline(always)]
    fn scale(self, count: u32, total: u32) -> u32 {
        (f64::from(self.range) * f64::from(count) / f64::from(total)) as u32
    }

    /// Narrows to `start..end` of the range and renormalises. Returns the number of leading bits that this
    /// settles, and the number of underflow shifts (the interval straddles the midpoint) after them.
    #[inline(always)]
    fn narrow(&mut self, start: u32, end: u32) -> (u32, u32) {
        const SPARE: u32 = u64::BITS - BITS;
        let low = u64::from(self.low + start) << SPARE;
        let high = u64::from(self.low + end - 1) << SPARE | ((1 << SPARE) - 1);
        let settled = (low ^ high).leading_zeros();
        let underflows = ((low & !high) << (settled + 1)).leading_ones();
        self.low = (low << (settled + underflows) >> SPARE) as u32 & (HALF - 1);
        self.range = (end - start) << (settled + underflows);
        (settled, underflows)
    }
}

/// A 24-bit arithmetic encoder. It codes intervals of any total up to 2^22.
#[derive(Clone, Debug)]
pub struct ArithmeticEncoder {
    interval: Interval,
    /// The number of deferred bits. Each will be the opposite of the next settled bit.
    underflow_bits: u64,
    bytes: Vec<u8>,
    /// Bits that have yet to be written. Only the low `pending_bits` of them count.
    pending: u64,
    pending_bits: u32,
}

impl Default for ArithmeticEncoder {
    fn default() -> Self {
        Self::new()
    }
}

impl ArithmeticEncoder {
    /// An encoder that has written nothing.
    pub const fn new() -> Self {
        Self { interval: Interval::WHOLE, underflow_bits: 0, bytes: Vec::new(), pending: 0, pending_bits: 0 }
    }

    /// Codes the interval `start..end` of `total`. It must not be empty or extend past `total`.
    ///
    /// # Panics
    /// Any other interval may panic, here or in a later call.
    #[inline]
    pub fn encode(&mut self, start: u32, end: u32, total: u32) {
        debug_assert!(start < end && end <= total && total <= QUARTER);
        let (start, end) = (self.interval.scale(start, total), self.interval.scale(end, total));
        let low = self.interval.low + start;
        let (settled, underflows) = self.interval.narrow(start, end);
        if self.underflow_bits <= MAX_FAST_UNDERFLOW {
            // Inserts the underflow bits without a branch: ones added below the first settled bit give 0111…
            // if that bit is 0, and carry to 1000… if it is 1.
            let underflow_bits = std::hint::select_unpredictable(settled > 0, self.underflow_bits as u32, 0);
            self.put(
                (low >> (BITS - settled)) + (((1 << underflow_bits) - 1) << settled >> 1),
                settled + underflow_bits,
            );
            self.underflow_bits -= u64::from(underflow_bits);
        } else if settled > 0 {
            self.emit_settled(low >= HALF);
            self.put((low & (HALF - 1)) >> (BITS - settled), settled - 1);
        }
        self.underflow_bits += u64::from(underflows);
    }

    /// The coded bytes.
    pub fn finish(mut self) -> Vec<u8> {
        self.underflow_bits += 1;
        self.emit_settled(self.interval.low >= QUARTER);
        self.bytes.extend(
            &(self.pending << (u64::BITS - 1 - self.pending_bits) << 1).to_be_bytes()
                [..self.pending_bits.div_ceil(8) as usize],
        );
        self.bytes
    }

    #[cold]
    fn emit_settled(&mut self, bit: bool) {
        self.put(bit.into(), 1);
        loop {
            let count = self.underflow_bits.min(BITS.into()) as u32;
            self.put((u32::from(!bit) << count) - u32::from(!bit), count);
            self.underflow_bits -= u64::from(count);
            if self.underflow_bits == 0 {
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

/// Reads what an [`ArithmeticEncoder`] wrote. Damage is not detected, so the caller needs its own checksum.
#[derive(Clone, Debug)]
pub struct ArithmeticDecoder<'bytes> {
    interval: Interval,
    /// The code value minus `interval.low`. It is below `interval.range`.
    offset: u32,
    bytes: &'bytes [u8],
    bits_read: u64,
}

impl<'bytes> ArithmeticDecoder<'bytes> {
    /// A decoder at the start of `bytes`.
    pub fn new(bytes: &'bytes [u8]) -> Self {
        let mut decoder = Self { interval: Interval::WHOLE, offset: 0, bytes, bits_read: 0 };
        decoder.read(BITS);
        decoder
    }

    /// Returns a cumulative count, below `total`, that lies in the next symbol's interval.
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

    /// Checks that decoding has not run past the end of the input.
    ///
    /// # Errors
    /// If it has read further past the end than it does for a valid stream.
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
        let (settled, underflows) = self.interval.narrow(start, end);
        self.read(settled + underflows);
    }

    #[inline(always)]
    fn read(&mut self, count: u32) {
        let ahead = self.bytes.get((self.bits_read / 8) as usize..).unwrap_or_default();
        let window =
            u32::from_be_bytes(ahead.first_chunk().copied().unwrap_or_else(|| crate::range::padded(ahead)));
        let joined = u64::from(self.offset) << u32::BITS | u64::from(window << (self.bits_read % 8));
        self.offset = (joined << count >> u32::BITS) as u32;
        self.bits_read += u64::from(count);
    }
}
