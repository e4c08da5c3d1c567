//! Finds the stretches of the new version that can be copied from the old.

use crate::copies::common_prefix;
use crate::hash::hash;
use crate::table;

const KEY_BYTES: usize = 32;

/// Positions of the old version are entered at this stride, or at a multiple of it if the old version is too
/// long for the table.
const STRIDE: usize = 8;
const TABLE_BITS: std::ops::RangeInclusive<u32> = 8..=26;

/// An entry has a position in these low bits, and a check above them. The position is in strides, counted
/// from 1.
const POSITION_BITS: u32 = 27;

/// After this many failed probes the search takes longer steps, which stay odd so that they meet every stride.
const PROBES_PER_STEP: usize = 4 << 10;
const MAX_STEP: usize = 31;

/// A copy is *near* if its source is within this many bytes of where a recent copy left off. It is then cheap
/// to describe.
const NEAR_BYTES: usize = 4 << 10;

/// The minimum lengths of a copy that resumes a recent offset, of a near copy, and of any other. Shorter
/// repeats are left to the model.
const MIN_RESUMED: usize = 16;
const MIN_NEAR: usize = 32;
const MIN_FAR: usize = 96;

/// If the copies leave more than `1 / UNCOVERED_FRACTION` of the new version uncovered, the search is
/// repeated with [`MIN_NEAR`] as the minimum for far copies too. The second result is used if it leaves at
/// most `1 / SHUFFLED_FRACTION` uncovered, which suggests that the new version has the old one's short rows
/// in another order.
const UNCOVERED_FRACTION: usize = 8;
const SHUFFLED_FRACTION: usize = 32;

/// An offset at which this many bytes in a row were copied is still tried after copies at other offsets.
const USUAL_BYTES: usize = 4 << 10;

/// After finding a copy shorter than `SURE_BYTES`, the search probes `LAZY_BYTES` more positions for a longer
/// one.
const SURE_BYTES: usize = 512;
const LAZY_BYTES: usize = 96;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Copied {
    pub(super) start: usize,
    pub(super) source: usize,
    pub(super) len: usize,
}

impl Copied {
    pub(super) fn end(self) -> usize {
        self.start + self.len
    }

    pub(super) fn source_end(self) -> usize {
        self.source + self.len
    }

    /// The source of the new byte `at`, if this copy were extended that far.
    fn source_of(self, at: usize) -> usize {
        (self.source + at).wrapping_sub(self.start)
    }
}

/// The first position of each key in the old version.
pub(crate) struct Anchors {
    entries: Vec<u32>,
    stride: usize,
}

impl Anchors {
    /// The memory of the anchors of an old version of `len` bytes.
    pub(crate) fn bytes(len: usize) -> usize {
        size_of::<u32>() * table::len_for(len / STRIDE, TABLE_BITS)
    }

    pub(crate) fn new(old: &[u8]) -> Self {
        let entries = vec![0; table::len_for(old.len() / STRIDE, TABLE_BITS)];
        let stride = old.len().div_ceil(entries.len()).next_power_of_two().max(STRIDE);
        let mut anchors = Self { entries, stride };
        // Going backwards leaves the first position of each key in the table, without a test that would wait
        // for memory.
        for number in (0..old.len() / stride).rev() {
            if let Some((index, check)) = anchors.place(&old[number * stride..]) {
                anchors.entries[index] = check | (number as u32 + 1);
            }
        }
        anchors
    }

    #[inline(always)]
    fn place(&self, text: &[u8]) -> Option<(usize, u32)> {
        let words = text.first_chunk::<KEY_BYTES>()?.as_chunks().0;
        let key = words.iter().fold(0, |sum, &word| hash(sum, u64::from_le_bytes(word)));
        Some((
            (key >> (u64::BITS - self.entries.len().ilog2())) as usize,
            ((key >> u32::BITS) as u32) << POSITION_BITS,
        ))
    }

    #[inline(always)]
    fn find(&self, text: &[u8]) -> Option<usize> {
        let (index, check) = self.place(text)?;
        let number = self.entries[index] ^ check;
        (1..1 << POSITION_BITS).contains(&number).then(|| (number as usize - 1) * self.stride)
    }
}

/// The copies that `new` makes from `old`, in order and without overlaps in `new`.
pub(super) fn copies(anchors: &Anchors, old: &[u8], new: &[u8]) -> Vec<Copied> {
    let find = |min_far: usize, max_uncovered: usize| {
        let (steady, usual) = Default::default();
        Finder { anchors, old, new, min_far, copies: Vec::new(), steady, steady_bytes: 0, usual }
            .run(max_uncovered)
    };
    let long = find(MIN_FAR, new.len()).unwrap_or_default();
    let uncovered = new.len() - long.iter().map(|copy| copy.len).sum::<usize>();
    let may_be_shuffled = uncovered > new.len() / UNCOVERED_FRACTION;
    may_be_shuffled.then(|| find(MIN_NEAR, new.len() / SHUFFLED_FRACTION)).flatten().unwrap_or(long)
}

struct Finder<'texts> {
    anchors: &'texts Anchors,
    old: &'texts [u8],
    new: &'texts [u8],
    min_far: usize,
    copies: Vec<Copied>,
    /// The latest long or near copy, whose offset later copies are likely to resume.
    steady: Copied,
    /// The number of bytes that have been copied in a row at the offset of `steady`.
    steady_bytes: usize,
    /// The latest copy at an offset that has served at least [`USUAL_BYTES`].
    usual: Copied,
}

impl Finder<'_> {
    /// Finds all the copies. Returns `None` as soon as more than `max_uncovered` bytes are left uncovered.
    fn run(mut self, max_uncovered: usize) -> Option<Vec<Copied>> {
        let (mut at, mut misses, mut uncovered) = (0, 0, 0);
        while at < self.new.len() {
            if uncovered + (at - self.done()) > max_uncovered {
                return None;
            }
            match self.best_from(at) {
                Some(copy) => {
                    uncovered += copy.start - self.done();
                    (at, misses) = (self.add_copy(copy), 0);
                }
                None => (at, misses) = (at + MAX_STEP.min(1 + misses / PROBES_PER_STEP * 2), misses + 1),
            }
        }
        Some(self.copies)
    }

    fn done(&self) -> usize {
        self.copies.last().map_or(0, |last| last.end())
    }

    fn is_near(&self, copy: Copied) -> bool {
        let near = |earlier: &Copied| {
            copy.source.abs_diff(earlier.source_end())
                <= NEAR_BYTES + copy.start.saturating_sub(earlier.end())
        };
        near(&self.steady) || self.copies.last().is_some_and(near)
    }

    /// Extends a match of the new byte `at` with the old byte `source` in both directions. Returns the copy
    /// if it is long enough to be worth describing.
    #[inline(always)]
    fn extend(&self, at: usize, source: usize) -> Option<Copied> {
        let ahead = common_prefix(self.old.get(source..)?, &self.new[at..]);
        if ahead < MIN_RESUMED {
            return None;
        }
        let before = self.old[..source].iter().rev().zip(self.new[self.done()..at].iter().rev());
        let behind = before.take_while(|(old, new)| old == new).count();
        let copy = Copied { start: at - behind, source: source - behind, len: behind + ahead };
        let is_resumed = [self.steady, self.usual].iter().any(|earlier| earlier.source_of(at) == source);
        (is_resumed || copy.len >= if self.is_near(copy) { MIN_NEAR } else { self.min_far }).then_some(copy)
    }

    #[inline(always)]
    fn probe(&self, at: usize) -> Option<Copied> {
        let found = self.anchors.find(&self.new[at..]).and_then(|source| self.extend(at, source));
        let resumed = self.extend(at, self.steady.source_of(at));
        let source = self.usual.source_of(at);
        let usual = (source != self.steady.source_of(at)).then(|| self.extend(at, source)).flatten();
        found.into_iter().chain(resumed).chain(usual).max_by_key(|copy| copy.len)
    }

    /// The best copy at or just after `at`. A key often occurs in many places, so the following keys are
    /// probed too, in case one leads to a longer copy.
    fn best_from(&self, at: usize) -> Option<Copied> {
        let mut best = self.probe(at)?;
        for later in at + 1..self.new.len().min(at + LAZY_BYTES) {
            if best.len >= SURE_BYTES {
                break;
            }
            let is_better = |other: &Copied| other.start <= best.start + MIN_NEAR && other.len > best.len;
            best = self.probe(later).filter(is_better).unwrap_or(best);
        }
        Some(best)
    }

    /// Adds `copy` and returns its end. If it can be extended back over earlier copies, it replaces them.
    fn add_copy(&mut self, mut copy: Copied) -> usize {
        while let Some(&last) = self.copies.last()
            && let behind = copy.start - last.start
            && behind <= copy.source.min(SURE_BYTES)
            && self.old[copy.source - behind..copy.source] == self.new[last.start..copy.start]
        {
            self.copies.pop();
            copy = self.extend(last.start, copy.source - behind).unwrap_or(copy);
        }
        if copy.len >= SURE_BYTES || copy.source.abs_diff(self.steady.source_end()) <= NEAR_BYTES {
            let is_in_step = self.steady.source_of(copy.start) == copy.source;
            (self.steady, self.steady_bytes) =
                (copy, copy.len + if is_in_step { self.steady_bytes } else { 0 });
            self.usual = if self.steady_bytes >= USUAL_BYTES { copy } else { self.usual };
        }
        self.copies.push(copy);
        copy.end()
    }
}
