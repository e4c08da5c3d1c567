//! Hashes of runs of symbols. They only guide the encoder, so they are no part of any format.

/// 2^64 / φ.
pub(crate) const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// The hash of a run, from that of all but its last symbol. Its high bits are the best mixed.
#[inline(always)]
pub(crate) fn extend(hash: u64, symbol: u32) -> u64 {
    hash.wrapping_add(u64::from(symbol) + 1).wrapping_mul(GOLDEN)
}

#[inline(always)]
pub(crate) fn of(symbols: &[u32]) -> u64 {
    symbols.iter().fold(0, |hash, &symbol| extend(hash, symbol))
}

/// The hash of each run of `len` symbols, in constant time for each.
#[inline(always)]
pub(crate) fn rolling(symbols: &[u32], len: usize) -> impl Iterator<Item = u64> {
    let (head, tail) = symbols.split_at((len - 1).min(symbols.len()));
    let oldest_factor = GOLDEN.wrapping_pow(len as u32);
    let mut hash = of(head);
    symbols.iter().zip(tail).map(move |(&oldest, &newest)| {
        let whole = extend(hash, newest);
        hash = whole.wrapping_sub((u64::from(oldest) + 1).wrapping_mul(oldest_factor));
        whole
    })
}
