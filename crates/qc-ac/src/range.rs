//! A 64-bit range coder that renormalises 32 bits at a time. The adaptive models use it.
//!
//! Totals are powers of two, so encoding needs no division. Renormalisation happens about once in a dozen
//! symbols instead of once per output byte.

const WORD_BYTES: usize = size_of::<u32>();

/// The range is at least this between symbols.
const MIN_RANGE: u64 = 1 << u32::BITS;

/// A 64-bit range encoder. It codes intervals of a total of `2^BITS`, for `BITS` up to 24.
#[derive(Clone, Debug)]
pub struct RangeEncoder {
    low: u64,
    range: u64,
    words: Vec<u32>,
    /// Whether `low` has overflowed since the last word was written, which can happen only once. Propagating
    /// the carry immediately would take an unpredictable branch.
    has_carry: bool,
}

impl Default for RangeEncoder {
    fn default() -> Self {
        Self::new()
    }
}

impl RangeEncoder {
    /// An encoder that has written nothing.
    pub const fn new() -> Self {
        Self { low: 0, range: u64::MAX, words: Vec::new(), has_carry: false }
    }

    /// Reserves space for `bytes` more bytes of output.
    #[doc(hidden)]
    pub fn reserve(&mut self, bytes: usize) {
        self.words.reserve(bytes.div_ceil(WORD_BYTES));
    }

    /// Codes the interval `start..start + size` of `2^BITS`. It must not be empty or extend past the total.
    ///
    /// # Panics
    /// Any other interval may panic, here or in a later call.
    #[inline(always)]
    pub fn encode<const BITS: u32>(&mut self, start: u32, size: u32) {
        const { assert!(BITS <= 24) };
        debug_assert!(size > 0 && start + size <= 1 << BITS);
        let unit = self.range >> BITS;
        self.raise_low(unit * u64::from(start));
        self.range = unit * u64::from(size);
        if self.range < MIN_RANGE {
            self.carry();
            self.words.push((self.low >> u32::BITS) as u32);
            self.low <<= u32::BITS;
            self.range <<= u32::BITS;
        }
    }

    /// Codes a decision, given the `probability` of `true` out of `2^BITS`. Returns the probability of `bit`.
    ///
    /// # Panics
    /// A probability of 0, or of `2^BITS` or more, may panic here or in a later call.
    #[inline(always)]
    pub fn encode_bit<const BITS: u32>(&mut self, probability: u32, bit: bool) -> u32 {
        let (start, size) = bit_interval::<BITS>(probability, bit);
        self.encode::<BITS>(start, size);
        size
    }

    #[inline(always)]
    fn raise_low(&mut self, amount: u64) {
        let carried;
        (self.low, carried) = self.low.overflowing_add(amount);
        self.has_carry |= carried;
    }

    #[inline(always)]
    fn carry(&mut self) {
        for word in self.words.iter_mut().rev() {
            (*word, self.has_carry) = word.overflowing_add(self.has_carry.into());
            if !self.has_carry {
                break;
            }
        }
    }

    /// The coded bytes. Trailing zeros are left out, since the decoder supplies them.
    pub fn finish(mut self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(WORD_BYTES * self.words.len() + size_of::<u64>());
        self.finish_into(&mut bytes);
        bytes
    }

    /// Appends the coded bytes to `output`, and resets the encoder, which keeps its buffer.
    #[doc(hidden)]
    pub fn finish_into(&mut self, output: &mut Vec<u8>) {
        // Picks a value in the final range that ends in many zero bits, since zero bytes can be trimmed.
        let spare_bits = self.range.ilog2();
        self.raise_low((1 << spare_bits) - 1);
        self.carry();
        let last = self.low >> spare_bits << spare_bits;
        self.words.extend([(last >> u32::BITS) as u32, last as u32]);
        let spare_words = self.words.iter().rev().take_while(|&&word| word == 0).count();
        if let Some((last, whole)) = self.words[..self.words.len() - spare_words].split_last() {
            output.extend(whole.iter().flat_map(|word| word.to_be_bytes()));
            output.extend(&last.to_be_bytes()[..WORD_BYTES - (last.trailing_zeros() / u8::BITS) as usize]);
        }
        self.words.clear();
        (self.low, self.range, self.has_carry) = (0, u64::MAX, false);
    }
}

/// Reads what a [`RangeEncoder`] wrote. Damage is not detected, so the caller needs its own checksum.
#[derive(Clone, Debug)]
pub struct RangeDecoder<'bytes> {
    /// The code value minus the encoder's `low`.
    offset: u64,
    range: u64,
    unread: &'bytes [u8],
}

impl<'bytes> RangeDecoder<'bytes> {
    /// A decoder at the start of `bytes`.
    pub fn new(bytes: &'bytes [u8]) -> Self {
        let mut decoder = Self { offset: 0, range: u64::MAX, unread: bytes };
        decoder.read_word();
        decoder.read_word();
        decoder
    }

    /// The number of input bytes that have not been read. The decoder reads up to eight bytes ahead.
    #[doc(hidden)]
    pub fn unread_len(&self) -> usize {
        self.unread.len()
    }

    /// Returns a cumulative count, below `2^BITS`, that lies in the next symbol's interval.
    #[inline(always)]
    pub fn peek<const BITS: u32>(&self) -> u32 {
        (self.offset / (self.range >> BITS)).min((1 << BITS) - 1) as u32
    }

    /// The decision that [`RangeEncoder::encode_bit`] coded at this `probability`. It needs no division.
    ///
    /// # Panics
    /// A probability of 0, or of `2^BITS` or more, may panic here or in a later call.
    #[inline(always)]
    pub fn decode_bit<const BITS: u32>(&mut self, probability: u32) -> bool {
        let bit = self.offset < (self.range >> BITS) * u64::from(probability);
        let (start, size) = bit_interval::<BITS>(probability, bit);
        self.consume::<BITS>(start, size);
        bit
    }

    /// Moves past the interval in which [`peek`](Self::peek) fell, which must not be empty.
    ///
    /// # Panics
    /// Any other interval may panic, here or in a later call.
    #[inline(always)]
    pub fn consume<const BITS: u32>(&mut self, start: u32, size: u32) {
        const { assert!(BITS <= 24) };
        debug_assert!(size > 0 && start + size <= 1 << BITS);
        let unit = self.range >> BITS;
        self.offset = self.offset.wrapping_sub(unit * u64::from(start));
        self.range = unit * u64::from(size);
        if self.range < MIN_RANGE {
            self.range <<= u32::BITS;
            self.read_word();
        }
    }

    #[inline(always)]
    fn read_word(&mut self) {
        let word = match self.unread.split_first_chunk::<WORD_BYTES>() {
            Some((word, rest)) => {
                self.unread = rest;
                *word
            }
            None => padded(std::mem::take(&mut self.unread)),
        };
        self.offset = self.offset << u32::BITS | u64::from(u32::from_be_bytes(word));
    }
}

#[cold]
pub(crate) fn padded(tail: &[u8]) -> [u8; WORD_BYTES] {
    std::array::from_fn(|at| tail.get(at).copied().unwrap_or(0))
}

/// The start and size of a decision's interval. `true` takes the lower part.
#[inline(always)]
fn bit_interval<const BITS: u32>(probability: u32, bit: bool) -> (u32, u32) {
    std::hint::select_unpredictable(bit, (0, probability), (probability, (1 << BITS) - probability))
}
