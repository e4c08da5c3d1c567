//! Codes binary decisions. The model is written once against [`Coder`], which the encoder and the decoder
//! implement.

use qc_ac::{Counter, RangeDecoder, RangeEncoder, log2};

pub(super) const PROBABILITY_BITS: u32 = 16;
const ONE: u32 = 1 << PROBABILITY_BITS;

/// The fractional bits of a cost, which is measured in bits.
pub(super) const COST_BITS: u32 = 8;

pub(super) trait Coder {
    /// Codes a decision, given the probability of `true`, and returns it. A decoder ignores `bit`.
    fn code(&mut self, probability: u32, bit: bool) -> bool;

    /// Codes a decision with the probability of one `counter`, without mixing.
    #[inline(always)]
    fn code_under(&mut self, counter: &mut Counter, bit: bool) -> bool {
        let bit = self.code(counter.probability().max(1), bit);
        counter.learn(bit, Counter::MAX_COUNT);
        bit
    }

    /// Notes that the site at `index` is done.
    fn end_site(&mut self, _index: usize) {}

    /// Codes the low `count` bits of `value`, each with probability one half.
    fn code_raw(&mut self, value: u64, count: u32) -> u64 {
        (0..count)
            .rev()
            .fold(0, |coded, index| coded << 1 | u64::from(self.code(ONE / 2, value >> index & 1 == 1)))
    }
}

impl Coder for RangeDecoder<'_> {
    #[inline(always)]
    fn code(&mut self, probability: u32, _: bool) -> bool {
        self.decode_bit::<PROBABILITY_BITS>(probability)
    }
}

impl Coder for RangeEncoder {
    #[inline(always)]
    fn code(&mut self, probability: u32, bit: bool) -> bool {
        self.encode_bit::<PROBABILITY_BITS>(probability, bit);
        bit
    }
}

/// An encoder that records the cost of each site, from which the match finder judges pointers.
pub(super) struct CostingEncoder {
    pub(super) encoder: RangeEncoder,
    /// The cost of each site, in units of [`SITE_COST_UNIT`](Self::SITE_COST_UNIT). Empty if costs are not
    /// needed.
    pub(super) costs: Vec<u8>,
    /// The cost that is not yet assigned to a site.
    pending_cost: u32,
    bit_costs: &'static [u16],
}

impl CostingEncoder {
    pub(super) const SITE_COST_UNIT: u32 = 1 << COST_BITS >> 2;

    /// The cost table drops this many low bits of a probability.
    const STEP_BITS: u32 = 4;

    pub(super) fn new(costs: Vec<u8>) -> Self {
        const STEPS: usize = (ONE >> CostingEncoder::STEP_BITS) as usize;
        static BIT_COSTS: [u16; STEPS] = {
            let (mut costs, mut step) = ([0; STEPS], 1);
            while step < STEPS {
                costs[step - 1] =
                    (log2::<COST_BITS>(STEPS as u64) - log2::<COST_BITS>(step as u64)) as u16 - 1;
                step += 1;
            }
            costs
        };
        Self { encoder: RangeEncoder::new(), costs, pending_cost: 0, bit_costs: &BIT_COSTS }
    }
}

impl Coder for CostingEncoder {
    #[inline(always)]
    fn code(&mut self, probability: u32, bit: bool) -> bool {
        let size = self.encoder.encode_bit::<PROBABILITY_BITS>(probability, bit);
        self.pending_cost =
            self.pending_cost.wrapping_add(self.bit_costs[(size >> Self::STEP_BITS) as usize].into());
        bit
    }

    #[inline(always)]
    fn end_site(&mut self, index: usize) {
        if let Some(cost) = self.costs.get_mut(index) {
            *cost = u8::try_from(self.pending_cost / Self::SITE_COST_UNIT).unwrap_or(u8::MAX);
        }
        self.pending_cost %= Self::SITE_COST_UNIT;
    }
}
