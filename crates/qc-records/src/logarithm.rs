//! Logarithms from a table, for estimates of code length.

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
    static LOGARITHMS: Logarithms = {
        let (mut table, mut number) = ([0; TABLE_LEN], 1);
        while number < TABLE_LEN {
            table[number] = qc_ac::log2::<FRACTION_BITS>(number as u64) as u16;
            number += 1;
        }
        Logarithms(table)
    };
    &LOGARITHMS
}
