//! The one finder of long repeats, at any distance.
//!
//! Positions are indexed at one stride and probed at another. The strides share no factor, so a probe
//! within a repeat meets an indexed position once in every product of the two.

#[derive(Clone, Copy)]
struct Search {
    index_stride: usize,
    probe_stride: usize,
    /// The bytes that must agree, a multiple of 8.
    key_bytes: usize,
}

/// For finding copies, for a quick estimate that sees only the longest, and for the short repeats of near noise.
const COPIES: Search = Search { index_stride: 61, probe_stride: 64, key_bytes: 32 };
const LONGEST: Search = Search { index_stride: 251, probe_stride: 256, key_bytes: 32 };
const SHORT: Search = Search { index_stride: 61, probe_stride: 32, key_bytes: 8 };

/// A multiplier that spreads any key over the top bits.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// Shorter repeats are left to the models, which then learn from them too.
const MIN_COPY: usize = 4 << 10;

const MAX_TABLE_LEN: usize = 1 << 20;

/// The hash of the key at `start`.
#[inline(always)]
fn hash(data: &[u8], start: usize, key_bytes: usize) -> Option<u64> {
    let words = data.get(start..start + key_bytes)?.as_chunks().0.iter();
    Some(words.fold(0, |sum: u64, &word| {
        (sum.rotate_left(u32::BITS) ^ u64::from_le_bytes(word)).wrapping_mul(GOLDEN)
    }))
}

fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    const STEP: usize = 32;
    let whole = STEP
        * left
            .as_chunks::<STEP>()
            .0
            .iter()
            .zip(right.as_chunks().0)
            .take_while(|(left, right)| left == right)
            .count();
    whole + left[whole..].iter().zip(&right[whole..]).take_while(|(left, right)| left == right).count()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Repeat {
    pub(crate) start: usize,
    pub(crate) len: usize,
    pub(crate) distance: usize,
}

#[derive(Default)]
struct Repeats {
    /// In order, and without overlaps.
    long: Vec<Repeat>,
    /// How many probes met a shorter repeat.
    short_hits: usize,
}

impl Repeats {
    fn long_bytes(&self) -> usize {
        self.long.iter().map(|repeat| repeat.len).sum()
    }
}

/// The long repeats of `data`, in order and without overlaps.
pub(crate) fn find(data: &[u8]) -> Vec<Repeat> {
    search(data, COPIES).long
}

/// About how many bytes of `data` no long repeat covers.
pub fn novel_bytes(data: &[u8]) -> usize {
    data.len() - search(data, LONGEST).long_bytes()
}

/// Roughly how many bytes repeat earlier ones, in pieces of any length.
pub(crate) fn repeated_bytes(data: &[u8]) -> usize {
    let repeats = search(data, SHORT);
    // Each short hit stands for all those that the strides missed.
    repeats
        .long_bytes()
        .saturating_add(repeats.short_hits.saturating_mul(SHORT.index_stride * SHORT.probe_stride))
}

/// It is inlined so that each search is compiled with its constants.
#[inline(always)]
fn search(data: &[u8], Search { index_stride, probe_stride, key_bytes }: Search) -> Repeats {
    // An entry is 32 bits of hash above a position. The first to come stays, so that a repeat is seen whole.
    let data = &data[..data.len().min(u32::MAX as usize)];
    let mut table = vec![0_u64; (data.len() / index_stride).next_power_of_two().min(MAX_TABLE_LEN)];
    let mask = table.len() - 1;
    let slot = |start: usize| {
        hash(data, start, key_bytes)
            .map(|hash| ((hash >> u32::BITS) as usize & mask, (hash | 1) << u32::BITS))
    };
    let (mut repeats, mut indexed, mut probed, mut done) = (Repeats::default(), 0, probe_stride, 0);
    while let Some((index, check)) = slot(probed) {
        while let Some((index, check)) = slot(indexed).filter(|_| indexed < probed) {
            if (table[index] ^ check) >> u32::BITS != 0 {
                table[index] = check | indexed as u64;
            }
            indexed += index_stride;
        }
        let mut ahead = 0;
        if let Ok(source) = u32::try_from(table[index] ^ check).map(|source| source as usize) {
            ahead = common_prefix(&data[source..], &data[probed..]);
            let before = data[..source].iter().rev().zip(data[done..probed].iter().rev());
            let behind = before.take_while(|(earlier, later)| earlier == later).count();
            if ahead > 0 && behind + ahead >= MIN_COPY {
                let (start, len) = (probed - behind, behind + ahead);
                repeats.long.push(Repeat { start, len, distance: probed - source });
                (done, indexed) = (start + len, start + len);
            } else {
                repeats.short_hits += usize::from(ahead > 0);
            }
        }
        probed += ahead.max(1).next_multiple_of(probe_stride);
    }
    repeats
}
