//! Adaptive models of a patch's flags and numbers.

use crate::mixing::{Coder, PROBABILITY_BITS};

/// A probability is the mean of this many decisions at most.
const WINDOW: i32 = 64;

/// A number's length is coded in this many bits.
const LENGTH_BITS: u32 = 6;
/// This many of a number's bits after its leading one have adaptive probabilities.
const MODELLED_BITS: u32 = 5;

#[derive(Clone, Copy)]
pub(super) struct Flag {
    /// The probability of `true`. It is never 0 or certain.
    probability: i32,
    count: i32,
}

impl Default for Flag {
    fn default() -> Self {
        Self { probability: 1 << (PROBABILITY_BITS - 1), count: 0 }
    }
}

impl Flag {
    pub(super) fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        let bit = coder.code(self.probability as u32, bit);
        self.probability += ((i32::from(bit) << PROBABILITY_BITS) - self.probability) / (self.count + 2);
        self.count = (self.count + 1).min(WINDOW - 2);
        bit
    }
}

/// Codes a number as its length in bits, and then its bits after the leading one.
pub(super) struct Number {
    lengths: [Flag; 1 << LENGTH_BITS],
    tops: Vec<[Flag; 1 << MODELLED_BITS]>,
}

impl Default for Number {
    fn default() -> Self {
        Self { lengths: [Flag::default(); _], tops: vec![[Flag::default(); _]; 1 << LENGTH_BITS] }
    }
}

impl Number {
    /// `number` is below 2^63.
    pub(super) fn code(&mut self, coder: &mut impl Coder, number: u64) -> u64 {
        let len = u64::from(u64::BITS - number.leading_zeros());
        let len = code_bits(coder, &mut self.lengths, len, LENGTH_BITS) as usize - (1 << LENGTH_BITS);
        len.checked_sub(1).map_or(0, |bits| code_bits(coder, &mut self.tops[len], number, bits as u32))
    }
}

/// Codes the low `count` bits of `number`, and returns them with a 1 above. Each bit is modelled in the
/// context of those above it as far as `flags` reaches, and the rest have even odds.
fn code_bits(coder: &mut impl Coder, flags: &mut [Flag], number: u64, count: u32) -> u64 {
    (0..count).rev().fold(1, |node: u64, shift| {
        let (mut fair, bit) = (Flag::default(), number >> shift & 1 == 1);
        let flag = usize::try_from(node).ok().and_then(|node| flags.get_mut(node)).unwrap_or(&mut fair);
        node << 1 | u64::from(flag.code(coder, bit))
    })
}
