//! Binary decisions. The model is written once, against [`Coder`], for both directions.

use std::sync::LazyLock;

use qc_ac::{WideDecoder, WideEncoder, log2};

pub(super) const PROBABILITY_BITS: u32 = 16;
const ONE: u32 = 1 << PROBABILITY_BITS;

/// Costs are in bits, with this many more after the point.
pub(super) const COST_BITS: u32 = 8;

pub(super) trait Coder {
    /// Codes a decision, given the probability of `true`. Only an encoder's `bit` means anything.
    fn code(&mut self, probability: u32, bit: bool) -> bool;

    /// Notes that the site at `index` is done.
    fn end_site(&mut self, _index: usize) {}

    /// Codes the low `count` bits of `value` at even odds.
    fn code_raw(&mut self, value: u64, count: u32) -> u64 {
        (0..count)
            .rev()
            .fold(0, |coded, place| coded << 1 | u64::from(self.code(ONE / 2, value >> place & 1 == 1)))
    }
}

impl Coder for WideDecoder<'_> {
    #[inline(always)]
    fn code(&mut self, probability: u32, _: bool) -> bool {
        self.decode_bit::<PROBABILITY_BITS>(probability)
    }
}

/// An encoder that keeps account of what each site costs.
pub(super) struct Accountant {
    pub(super) encoder: WideEncoder,
    /// In units of [`SITE_COST_UNIT`](Self::SITE_COST_UNIT). It may be empty.
    pub(super) costs: Vec<u8>,
    /// What has not been put down to a site yet.
    unbilled: u32,
    prices: &'static [u16],
}

impl Accountant {
    pub(super) const SITE_COST_UNIT: u32 = 1 << COST_BITS >> 2;

    /// Probabilities this close share a price.
    const STEP_BITS: u32 = 4;

    pub(super) fn new(costs: Vec<u8>) -> Self {
        static PRICES: LazyLock<Vec<u16>> = LazyLock::new(|| {
            let steps = u64::from(ONE >> Accountant::STEP_BITS);
            (1..=steps)
                .map(|step| {
                    (log2::<COST_BITS>(steps) - log2::<COST_BITS>(step)) as u16 - u16::from(step < steps)
                })
                .collect()
        });
        Self { encoder: WideEncoder::new(), costs, unbilled: 0, prices: &PRICES }
    }
}

impl Coder for Accountant {
    #[inline(always)]
    fn code(&mut self, probability: u32, bit: bool) -> bool {
        let size = self.encoder.encode_bit::<PROBABILITY_BITS>(probability, bit);
        self.unbilled = self.unbilled.wrapping_add(self.prices[(size >> Self::STEP_BITS) as usize].into());
        bit
    }

    #[inline(always)]
    fn end_site(&mut self, index: usize) {
        if let Some(cost) = self.costs.get_mut(index) {
            *cost = u8::try_from(self.unbilled / Self::SITE_COST_UNIT).unwrap_or(u8::MAX);
        }
        self.unbilled %= Self::SITE_COST_UNIT;
    }
}
