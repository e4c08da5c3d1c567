//! Timestamps for when a node's child was last taken. A 32-bit stamp is either one position that all lanes share,
//! or two 16-bit tick counts, one for the even lanes and one for the odd.

/// A tick is long enough that a child's mean gap is at most `2^GAP_TICK_BITS` ticks. Ages of up to 32 gaps
/// then fit 16 bits.
const GAP_TICK_BITS: u8 = 11;

#[derive(Clone, Copy)]
pub(super) struct Clock {
    /// The lane's position.
    now: u32,
    /// The bit offset of the lane's half of a stamp, or `None` if the lanes share the whole stamp.
    half: Option<u32>,
}

impl Clock {
    #[inline(always)]
    pub(super) fn new(position: usize, lane: usize, is_by_lane: bool) -> Self {
        Self { now: position as u32, half: is_by_lane.then_some(lane as u32 % 2 * u16::BITS) }
    }

    /// The symbols since `stamp` was made, for a child whose mean gap is `log_gap` bits long.
    #[inline(always)]
    pub(super) fn age(self, stamp: u32, log_gap: u8) -> u32 {
        let Some(half) = self.half else { return self.now.wrapping_sub(stamp) };
        let tick = tick_bits(log_gap);
        u32::from((self.now >> tick).wrapping_sub(stamp >> half) as u16) << tick
    }

    /// The stamp that replaces `old` when the child is taken.
    #[inline(always)]
    pub(super) fn stamp(self, old: u32, log_gap: u8) -> u32 {
        let Some(half) = self.half else { return self.now };
        old & !(u32::from(u16::MAX) << half) | u32::from((self.now >> tick_bits(log_gap)) as u16) << half
    }
}

#[inline(always)]
fn tick_bits(log_gap: u8) -> u8 {
    log_gap.saturating_sub(GAP_TICK_BITS)
}
