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
    /// The shortest copy from beyond [`FAR_DISTANCE`].
    min_far_copy: usize,
    max_table_len: usize,
}

const COPIES: Search = Search {
    index_stride: 61,
    probe_stride: 64,
    key_bytes: 32,
    min_far_copy: MIN_COPY,
    max_table_len: 1 << 20,
};
const FAR_COPIES: Search =
    Search { index_stride: 31, probe_stride: 16, min_far_copy: 256, max_table_len: 1 << 25, ..COPIES };

/// A quick estimate that sees only the longest repeats.
const LONGEST: Search = Search { index_stride: 251, probe_stride: 256, ..COPIES };
/// Finds the short repeats in data that is almost noise.
const SHORT: Search = Search { probe_stride: 32, key_bytes: 8, ..COPIES };

/// A multiplier that spreads any key over the top bits.
pub(crate) const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// Shorter repeats are left to the models, which then learn from them too.
const MIN_COPY: usize = 4 << 10;

/// Beyond this, a codec's own tables have begun to forget.
const FAR_DISTANCE: usize = 8 << 20;

/// A copy *resumes* the previous copy if it has the same distance and starts at most `EDIT_BYTES` after its
/// end. It is cheap to describe, so it may be `RESUMED_DISCOUNT` times shorter than other copies. That does
/// not apply if the source is so near that a codec does better.
const EDIT_BYTES: usize = 1 << 10;
const RESUMED_DISCOUNT: usize = 8;

/// After an edit of one byte, a resumed copy may be as short as this. Longer edits are often the changed
/// fields of records, which are best left whole.
const MIN_COPY_AFTER_ONE_BYTE: usize = 64;

impl Search {
    fn min_copy(self, repeat: Repeat, last: Option<&Repeat>) -> usize {
        let least = if repeat.distance > FAR_DISTANCE { self.min_far_copy } else { MIN_COPY };
        let resumed = last.filter(|last| last.distance == repeat.distance && repeat.distance >= MIN_COPY);
        match resumed.map(|last| repeat.start - (last.start + last.len)) {
            Some(1) => MIN_COPY_AFTER_ONE_BYTE,
            Some(..=EDIT_BYTES) => least / RESUMED_DISCOUNT,
            _ => least,
        }
    }
}

/// The hash of the key at `start`.
#[inline(always)]
pub(crate) fn hash(data: &[u8], start: usize, key_bytes: usize) -> Option<u64> {
    let words = data.get(start..start + key_bytes)?.as_chunks().0.iter();
    Some(words.fold(0, |sum: u64, &word| {
        (sum.rotate_left(u32::BITS) ^ u64::from_le_bytes(word)).wrapping_mul(GOLDEN)
    }))
}

fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    let mut len = 0;
    for (left, right) in left.as_chunks().0.iter().zip(right.as_chunks().0) {
        let difference = u128::from_le_bytes(*left) ^ u128::from_le_bytes(*right);
        if difference != 0 {
            return len + (difference.trailing_zeros() / u8::BITS) as usize;
        }
        len += size_of::<u128>();
    }
    len + left[len..].iter().zip(&right[len..]).take_while(|(left, right)| left == right).count()
}

fn common_suffix(left: &[u8], right: &[u8]) -> usize {
    let mut len = 0;
    for (left, right) in left.as_rchunks().1.iter().rev().zip(right.as_rchunks().1.iter().rev()) {
        let difference = u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right);
        len += (difference.leading_zeros() / u8::BITS) as usize;
        if difference != 0 {
            return len;
        }
    }
    let pairs = left.iter().rev().zip(right.iter().rev()).skip(len);
    len + pairs.take_while(|(left, right)| left == right).count()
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

/// Like [`find`], but also finds shorter repeats whose source is far away.
pub(crate) fn find_far(data: &[u8]) -> Vec<Repeat> {
    search(data, FAR_COPIES).long
}

/// About how many bytes of `data` no long repeat covers.
#[doc(hidden)]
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

/// Finds the repeats in `data`. It is inlined so that each search is compiled with its constants.
#[inline(always)]
fn search(data: &[u8], search: Search) -> Repeats {
    // An entry is 32 bits of hash above a position. A key keeps its earliest position, so that a repeat is
    // seen whole.
    let data = &data[..data.len().min(u32::MAX as usize)];
    let mut table =
        vec![0_u64; (data.len() / search.index_stride).next_power_of_two().min(search.max_table_len)];
    let mask = table.len() - 1;
    let slot = |start: usize| {
        hash(data, start, search.key_bytes)
            .map(|hash| ((hash >> u32::BITS) as usize & mask, (hash | 1) << u32::BITS))
    };
    let (mut repeats, mut indexed, mut probed, mut done) = (Repeats::default(), 0, search.probe_stride, 0);
    while let Some((index, check)) = slot(probed) {
        while let Some((index, check)) = slot(indexed).filter(|_| indexed < probed) {
            if (table[index] ^ check) >> u32::BITS != 0 {
                table[index] = check | indexed as u64;
            }
            indexed += search.index_stride;
        }
        let found = u32::try_from(table[index] ^ check).ok().map(|source| probed - source as usize);
        // After an edit, a repeat mostly goes on at the same distance.
        let resumed =
            repeats.long.last().filter(|_| probed <= done + EDIT_BYTES).map(|repeat| repeat.distance).filter(
                |&distance| {
                    data[probed - distance..][..search.key_bytes] == data[probed..][..search.key_bytes]
                },
            );
        let candidates =
            found.into_iter().chain(resumed).filter_map(|distance| extend(data, done, probed, distance));
        let mut end = probed + 1;
        if let Some(repeat) = candidates.max_by_key(|repeat| repeat.len) {
            end = repeat.start + repeat.len;
            if repeat.len >= search.min_copy(repeat, repeats.long.last()) {
                repeats.long.push(repeat);
                (done, indexed) = (end, end);
            } else {
                repeats.short_hits += 1;
            }
        }
        probed += (end - probed).next_multiple_of(search.probe_stride);
    }
    repeats
}

/// The repeat at `distance` that covers the byte `at`, and starts no earlier than `floor`.
fn extend(data: &[u8], floor: usize, at: usize, distance: usize) -> Option<Repeat> {
    let ahead = common_prefix(&data[at - distance..], &data[at..]);
    let behind = common_suffix(&data[..at - distance], &data[floor..at]);
    (ahead > 0).then_some(Repeat { start: at - behind, len: behind + ahead, distance })
}
