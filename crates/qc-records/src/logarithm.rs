//! Logarithms from a table, for estimates of code length.

use std::sync::LazyLock;

const FRACTION_BITS: u32 = 8;
const TABLE_BITS: u32 = 12;
const TABLE_LEN: usize = 1 << TABLE_BITS;

pub(crate) struct Logarithms([u16; TABLE_LEN]);

impl Logarithms {
    /// log₂ of `number` in 256ths, or 0 for 0.
    #[inline(always)]
    pub(crate) fn of(&self, number: u64) -> u32 {
        let dropped = (u64::BITS - number.leading_zeros()).saturating_sub(TABLE_BITS);
        u32::from(self.0[(number >> dropped) as usize % TABLE_LEN]) + (dropped << FRACTION_BITS)
    }
}

pub(crate) fn log2() -> &'static Logarithms {
    static LOGARITHMS: LazyLock<Logarithms> = LazyLock::new(|| {
        Logarithms(std::array::from_fn(|at| qc_ac::log2::<FRACTION_BITS>(at.max(1) as u64) as u16))
    });
    &LOGARITHMS
}
