//! The order-0 entropy of bytes. It is computed in integers, so that every machine gets the same answer.

const FRACTION_BITS: u32 = 8;

/// How often each byte occurs.
pub(crate) type Counts = [u32; 1 << u8::BITS];

/// The bytes that an ideal order-0 coder takes for `data`, which is shorter than 4 GiB.
#[doc(hidden)]
pub fn entropy_bytes(data: &[u8]) -> usize {
    let mut counts: Counts = [0; _];
    data.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    (bits(&counts) / u64::from(u8::BITS)) as usize
}

pub(crate) fn bits(counts: &Counts) -> u64 {
    let log = |count: u64| qc_ac::log2::<FRACTION_BITS>(count) as u64;
    let counts = counts.iter().map(|&count| u64::from(count)).filter(|&count| count > 0);
    let total = counts.clone().sum();
    counts.map(|count| count * (log(total) - log(count))).sum::<u64>() >> FRACTION_BITS
}
