//! Logits that belong to one lane and fade as it moves on. Below the root there is a row for each
//! node, which learns the recent vocabulary. At the root there is one for each column.

use super::TAG;
use crate::simd::{Row, Simd};

/// Time is a lane's position in units of 2^6 symbols, and wraps at 16 bits.
const TICK_BITS: u32 = 6;
const AGES: usize = 256;

/// What is left of a row, in units of 2^-15, by the ticks since it was last used.
#[derive(Clone)]
pub(super) struct Fading([i16; AGES]);

impl Fading {
    /// A row loses `per_use` parts in 1,024 whenever it is read, and `per_tick` more for each tick.
    pub(super) fn new(per_use: u8, per_tick: u8) -> Self {
        let fade = |left: i32, loss: u8| (left * (1024 - i32::from(loss))) >> 10;
        let mut left = fade(i16::MAX.into(), per_use);
        Self(std::array::from_fn(|_| {
            let now = left;
            left = fade(left, per_tick);
            now as i16
        }))
    }

    /// The row as it stands at `now`, tagged with that time.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, simd: S, row: Row, now: u16) -> S::Vector {
        const LOGITS: Row = {
            let mut row = [-1; crate::simd::WIDTH];
            row[TAG] = 0;
            Row(row)
        };
        let age = usize::from(now.wrapping_sub(row.0[TAG] as u16)).min(AGES - 1);
        let faded = simd.scale(simd.and(simd.load(row), simd.load(LOGITS)), simd.splat(self.0[age]));
        simd.add(faded, simd.first_only(now))
    }
}

#[inline(always)]
pub(super) fn tick(position: usize) -> u16 {
    (position >> TICK_BITS) as u16
}
