//! The Reed-Solomon code, over shards of one length. A shorter shard is treated as if it were padded with
//! zeros.

use std::borrow::Cow;
use std::ops::Range;

use reed_solomon_simd::Error;
use reed_solomon_simd::engine::{DefaultEngine, Engine, Naive};
use reed_solomon_simd::rate::{HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder};

/// The library copies its input, so it is given only this much of each shard at a time. Any multiple of 64
/// gives the same code.
const STRIPE_BYTES: usize = 256;

/// The SIMD engines first build 8 MiB of tables. For less data than this, the plain engine finishes sooner.
const MIN_SIMD_BYTES: usize = 3 << 20;

const WITHIN_LIMITS: &str = "a description's limits are within those of the code";

/// The most memory that coding takes for this many `shards` of data and parity together. The shards
/// themselves are not counted.
pub(crate) fn working_bytes(shards: usize, shard_len: usize) -> usize {
    const TABLE_BYTES: usize = 9 << 20;
    let tables = if shards * shard_len >= MIN_SIMD_BYTES { TABLE_BYTES } else { 1 << 20 };
    tables + 2 * shards.next_power_of_two() * STRIPE_BYTES
}

/// Computes `count` shards of parity for `shards`.
pub(crate) fn encode(shards: &[&[u8]], count: usize, shard_len: usize, has_simd: bool) -> Vec<Vec<u8>> {
    if has_simd && shards.len() * shard_len >= MIN_SIMD_BYTES {
        encode_with(DefaultEngine::new(), shards, count, shard_len)
    } else {
        encode_with(Naive::new(), shards, count, shard_len)
    }
    .expect(WITHIN_LIMITS)
}

/// Rebuilds the missing `shards`, and returns them in order. At least as many shards of `parity` must be
/// present as are missing.
pub(crate) fn rebuild(
    shards: &[Option<&[u8]>],
    parity: &[Option<Vec<u8>>],
    shard_len: usize,
    has_simd: bool,
) -> Vec<Vec<u8>> {
    if has_simd && shards.len() * shard_len >= MIN_SIMD_BYTES {
        rebuild_with(DefaultEngine::new(), shards, parity, shard_len)
    } else {
        rebuild_with(Naive::new(), shards, parity, shard_len)
    }
    .expect(WITHIN_LIMITS)
}

fn encode_with(
    engine: impl Engine,
    shards: &[&[u8]],
    count: usize,
    shard_len: usize,
) -> Result<Vec<Vec<u8>>, Error> {
    let mut encoder = HighRateEncoder::new(shards.len(), count, STRIPE_BYTES, engine, None)?;
    let mut parity = empty_shards(count, shard_len);
    for stripe in stripes(shard_len) {
        encoder.reset(shards.len(), count, stripe.len())?;
        shards.iter().try_for_each(|shard| encoder.add_original_shard(part(shard, &stripe)))?;
        parity.iter_mut().zip(encoder.encode()?.recovery_iter()).for_each(|(shard, part)| shard.extend(part));
    }
    Ok(parity)
}

fn rebuild_with(
    engine: impl Engine,
    shards: &[Option<&[u8]>],
    parity: &[Option<Vec<u8>>],
    shard_len: usize,
) -> Result<Vec<Vec<u8>>, Error> {
    let mut decoder = HighRateDecoder::new(shards.len(), parity.len(), STRIPE_BYTES, engine, None)?;
    let mut rebuilt = empty_shards(shards.iter().filter(|shard| shard.is_none()).count(), shard_len);
    for stripe in stripes(shard_len) {
        decoder.reset(shards.len(), parity.len(), stripe.len())?;
        present(shards)
            .try_for_each(|(number, shard)| decoder.add_original_shard(number, part(shard, &stripe)))?;
        present(parity)
            .try_for_each(|(number, shard)| decoder.add_recovery_shard(number, part(shard, &stripe)))?;
        let decoded = decoder.decode()?;
        rebuilt
            .iter_mut()
            .zip(decoded.restored_original_iter())
            .for_each(|(shard, (_, part))| shard.extend(part));
    }
    Ok(rebuilt)
}

fn empty_shards(count: usize, shard_len: usize) -> Vec<Vec<u8>> {
    (0..count).map(|_| Vec::with_capacity(shard_len)).collect()
}

fn present<T>(shards: &[Option<T>]) -> impl Iterator<Item = (usize, &T)> {
    shards.iter().enumerate().filter_map(|(number, shard)| Some((number, shard.as_ref()?)))
}

fn stripes(shard_len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..shard_len).step_by(STRIPE_BYTES).map(move |start| start..shard_len.min(start + STRIPE_BYTES))
}

fn part<'shard>(shard: &'shard [u8], stripe: &Range<usize>) -> Cow<'shard, [u8]> {
    let filled = || stripe.clone().map(|at| shard.get(at).copied().unwrap_or(0)).collect();
    shard.get(stripe.clone()).map_or_else(filled, Cow::Borrowed)
}

#[cfg(test)]
mod tests {
    use super::*;

    const BASIS: [u16; 16] = [
        0x0001, 0xACCA, 0x3C0E, 0x163E, 0xC582, 0xED2E, 0x914C, 0x4012, 0x6C98, 0x10D8, 0x6A72, 0xB900,
        0xFDB8, 0xFB34, 0xFF38, 0x991E,
    ];

    fn element(number: usize) -> u16 {
        (0..16).filter(|bit| number >> bit & 1 == 1).fold(0, |sum, bit| sum ^ BASIS[bit])
    }

    fn times(left: u16, right: u16) -> u16 {
        (0..16).rfold(0, |sum, bit| (sum << 1) ^ (0x2D * (sum >> 15)) ^ (left * (right >> bit & 1)))
    }

    fn inverse(value: u16) -> u16 {
        (1..16)
            .fold((1, value), |(product, power), _| {
                (times(product, times(power, power)), times(power, power))
            })
            .0
    }

    fn symbols(shard: &[u8]) -> Vec<u16> {
        let of_run = |run: &[u8]| {
            let (low, high) = run.split_at(run.len() / 2);
            low.iter()
                .zip(high)
                .map(|(&low, &high)| element(u16::from_le_bytes([low, high]).into()))
                .collect::<Vec<_>>()
        };
        shard.chunks(64).flat_map(of_run).collect()
    }

    #[test]
    fn both_engines_give_the_code_that_the_format_defines() {
        for (shard_count, count, shard_len) in [(1, 2, 2), (11, 1, 70), (21, 5, 326), (7, 8, 64)] {
            let bytes: Vec<u8> = (0..(shard_count * shard_len) as u32)
                .map(|at| crc32fast::hash(&at.to_le_bytes()) as u8)
                .collect();
            let shards: Vec<&[u8]> = bytes.chunks(shard_len).collect();
            let parity = encode_with(Naive::new(), &shards, count, shard_len).unwrap();
            assert_eq!(encode_with(DefaultEngine::new(), &shards, count, shard_len).unwrap(), parity);
            let run = count.next_power_of_two();
            for (number, shard) in parity.iter().enumerate() {
                let mut sums = vec![0; shard_len / 2];
                for (point, shard) in (run..).zip(&shards) {
                    let others = (point / run * run..).take(run).filter(|&other| other != point);
                    let factor =
                        |other: usize| times(element(number ^ other), inverse(element(point ^ other)));
                    let weight = others.map(factor).fold(1, times);
                    sums.iter_mut()
                        .zip(symbols(shard))
                        .for_each(|(sum, symbol)| *sum ^= times(weight, symbol));
                }
                assert_eq!(symbols(shard), sums);
            }
        }
    }
}
