//! A Bloom filter.

use qc_ac::field::{FieldError, put_section, take_number, take_section};

use super::grams::hash;

const MAX_PROBES: usize = 8;

/// A filter with no probes passes every key. That is the default, which stands for a filter that was dropped.
#[derive(Clone, Debug, Default)]
pub(super) struct Bloom {
    probes: usize,
    bits: Vec<u8>,
}

impl Bloom {
    /// Builds a filter of `len` bytes from `keys`. If `len` is 0 there must be no keys, and the filter passes
    /// nothing.
    pub(super) fn new(keys: impl ExactSizeIterator<Item = u64>, len: usize) -> Self {
        // The best number of probes is ln 2 times the bits for each key.
        let probes = (69 * u8::BITS as usize * len / keys.len().max(1) + 50) / 100;
        let mut bloom = Self { probes: probes.clamp(1, MAX_PROBES), bits: vec![0; len] };
        for key in keys {
            for (at, mask) in places(key, bloom.probes, len) {
                bloom.bits[at] |= mask;
            }
        }
        bloom
    }

    pub(super) fn len(&self) -> usize {
        self.bits.len()
    }

    pub(super) fn may_have(&self, key: u64) -> bool {
        places(key, self.probes, self.bits.len())
            .all(|(at, mask)| self.bits.get(at).is_some_and(|bits| bits & mask != 0))
    }

    pub(super) fn write(&self, bytes: &mut Vec<u8>) {
        bytes.push(self.probes as u8);
        put_section(bytes, &self.bits);
    }

    pub(super) fn read(bytes: &mut &[u8]) -> Result<Self, FieldError> {
        let probes = take_number(bytes, "number of a filter's probes", MAX_PROBES)?;
        Ok(Self { probes, bits: take_section(bytes, "length of a filter")?.to_vec() })
    }
}

/// The byte and the bit of each probe.
fn places(key: u64, probes: usize, len: usize) -> impl Iterator<Item = (usize, u8)> {
    let (hash, bits) = (hash(key), u64::from(u8::BITS) * len as u64);
    let (first, step) = (hash as u32, (hash >> u32::BITS) as u32);
    (0..probes as u32).map(move |probe| {
        let bit = (u64::from(first.wrapping_add(probe.wrapping_mul(step))) * bits) >> u32::BITS;
        ((bit / u64::from(u8::BITS)) as usize, 1 << (bit % u64::from(u8::BITS)))
    })
}
