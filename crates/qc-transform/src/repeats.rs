//! The one finder of long repeats, at any distance.
//!
//! Positions are indexed at one stride and probed at another. The strides share no factor, so a probe
//! within a repeat meets an indexed position once in every product of the two.

#[derive(Clone, Copy)]
struct Strides {
    index: usize,
    probe: usize,
}

/// For finding copies, and for a quick estimate that sees only the longest.
const FINE: Strides = Strides { index: 61, probe: 64 };
const COARSE: Strides = Strides { index: 251, probe: 256 };

/// A multiplier that spreads any key over the top bits.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

const KEY_BYTES: usize = 32;

/// Shorter repeats are left to the models, which then learn from them too.
const MIN_COPY: usize = 4 << 10;

const MAX_TABLE_LEN: usize = 1 << 20;

/// The hash of the key at `start`.
fn hash(data: &[u8], start: usize) -> Option<u64> {
    let words = data.get(start..start + KEY_BYTES)?.as_chunks().0.iter();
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

#[derive(Clone, Debug, Default)]
pub(crate) struct Repeats {
    /// In order, and without overlaps.
    pub(crate) long: Vec<Repeat>,
    /// How many probes met a shorter repeat.
    short_hits: usize,
}

impl Repeats {
    fn long_bytes(&self) -> usize {
        self.long.iter().map(|repeat| repeat.len).sum()
    }

    /// Roughly how many bytes repeat earlier ones. Each short hit stands for those that the strides missed.
    pub(crate) fn repeated_bytes(&self) -> usize {
        self.long_bytes().saturating_add(self.short_hits.saturating_mul(FINE.index * FINE.probe))
    }
}

pub(crate) fn find(data: &[u8]) -> Repeats {
    search(data, FINE)
}

/// About how many bytes of `data` no long repeat covers.
pub fn novel_bytes(data: &[u8]) -> usize {
    data.len() - search(data, COARSE).long_bytes()
}

fn search(data: &[u8], strides: Strides) -> Repeats {
    // An entry is 32 bits of hash above a position. The first to come stays, so that a repeat is seen whole.
    let data = &data[..data.len().min(u32::MAX as usize)];
    let mut table = vec![0_u64; (data.len() / strides.index).next_power_of_two().min(MAX_TABLE_LEN)];
    let mask = table.len() - 1;
    let slot = |start: usize| {
        hash(data, start).map(|hash| ((hash >> u32::BITS) as usize & mask, (hash | 1) << u32::BITS))
    };
    let (mut repeats, mut indexed, mut probed, mut done) = (Repeats::default(), 0, strides.probe, 0);
    while let Some((index, check)) = slot(probed) {
        while let Some((index, check)) = slot(indexed).filter(|_| indexed < probed) {
            if (table[index] ^ check) >> u32::BITS != 0 {
                table[index] = check | indexed as u64;
            }
            indexed += strides.index;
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
        probed += ahead.max(1).next_multiple_of(strides.probe);
    }
    repeats
}
