//! Logarithms from a table, for estimates of code length.

const FRACTION_BITS: u32 = 8;
const TABLE_BITS: u32 = 12;
const TABLE_LEN: usize = 1 << TABLE_BITS;

/// An estimate of code length, in 256ths of a bit. It is an integer, so that every machine chooses alike.
pub(crate) type Cost = u64;

pub(crate) const BIT: Cost = 1 << FRACTION_BITS;

/// `count` · log₂ `count`.
#[inline(always)]
pub(crate) fn weighted_log(count: usize) -> Cost {
    count as Cost * Cost::from(log2().of(count as u64))
}

/// The cost of coding symbols that occur with these `counts`, under their own frequencies.
pub(crate) fn entropy(counts: impl Iterator<Item = usize> + Clone) -> Cost {
    weighted_log(counts.clone().sum()).saturating_sub(counts.map(weighted_log).sum())
}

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
