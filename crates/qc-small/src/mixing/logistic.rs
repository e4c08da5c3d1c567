//! Probabilities and their logits, in integers.

pub(crate) const PROBABILITY_BITS: u32 = 16;

/// A logit is log₂ of the odds, with this many bits after the point.
pub(super) const LOGIT_BITS: u32 = 7;
pub(super) const MAX_LOGIT: i32 = (16 << LOGIT_BITS) - 1;

static PROBABILITIES: [u16; 2 * MAX_LOGIT as usize + 1] = {
    /// 2^32 times the factor by which the odds against fall with each step.
    const STEP: u64 = 4_271_771_996;
    const ONE: u64 = 1 << u32::BITS;
    let (mut table, mut against, mut logit) = ([0; 2 * MAX_LOGIT as usize + 1], ONE, 0);
    while logit <= MAX_LOGIT as usize {
        let unlikely = (against << PROBABILITY_BITS).div_ceil(ONE + against) as u16;
        table[MAX_LOGIT as usize - logit] = unlikely;
        table[MAX_LOGIT as usize + logit] = unlikely.wrapping_neg();
        (against, logit) = ((against * STEP) >> u32::BITS, logit + 1);
    }
    table
};

/// The probability that `logit` stands for. It is never 0 or certain.
#[inline(always)]
pub(super) fn probability(logit: i32) -> u32 {
    PROBABILITIES[(logit.clamp(-MAX_LOGIT, MAX_LOGIT) + MAX_LOGIT) as usize].into()
}
