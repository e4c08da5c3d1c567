//! Making a patch.

use std::fmt;
use std::ops::Range;

use qc_ac::RangeEncoder;

use super::edit::{Edit, EditModel, Surroundings};
use super::find::{self, Anchors, Copied};
use super::params::{MAX_REACH, Params};
use crate::Dictionary;
use crate::mixing::{Effort, MAX_CONTEXTS, MAX_TEXT_BYTES, Model, NORMAL_CONTEXTS, Scratch};

/// New bytes in a longer run than this gain little from the old text around them.
const MAX_MODELLED_RUN: usize = 256 << 10;

/// A copy of this length shows that the versions really share content, and not only boilerplate.
const SURE_COPY_BYTES: usize = 2 << 10;

/// The model's text may be `TEXT_RATIO` times the modelled new bytes, plus `SPARE_TEXT_BYTES`.
const TEXT_RATIO: usize = 4;
const SPARE_TEXT_BYTES: usize = 256 << 10;

/// The model's effort, and the most text that it is given, which bounds its time.
fn budget(level: u8) -> (Effort, usize) {
    match level {
        ..=3 => (Effort::Normal, 3 << 20),
        4..=6 => (Effort::Normal, MAX_TEXT_BYTES),
        _ => (Effort::Best, MAX_TEXT_BYTES),
    }
}

/// The most memory that a patch of `len` bytes takes to find and split, beside the two versions.
#[doc(hidden)]
pub fn splitting_bytes(old_len: usize, len: usize, level: u8) -> usize {
    let (effort, text_len) = budget(level);
    let text_len = text_len.min(Params::max_text_len(len));
    Anchors::bytes(old_len) + effort.table_bytes(text_len) + text_len + 2 * len
}

/// A coded patch, which [`join`](super::join()) applies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parts {
    /// The model's parameters, which take a few bytes.
    pub params: Vec<u8>,
    /// The coded edits.
    pub edits: Vec<u8>,
    /// The new bytes that the edits leave out, uncompressed.
    pub plain: Vec<u8>,
}

/// The copies that a new version makes from an old one.
pub struct Patch<'versions> {
    old: &'versions [u8],
    new: &'versions [u8],
    copies: Vec<Copied>,
}

impl<'versions> Patch<'versions> {
    /// Finds the copies that `new` makes from the content of `old`.
    pub fn new(old: &'versions Dictionary, new: &'versions [u8]) -> Self {
        Self { old: old.content(), new, copies: find::copies(old.anchors(), old.content(), new) }
    }

    /// How many bytes of the new version the copies cover.
    pub fn copied_bytes(&self) -> usize {
        self.copies.iter().map(|copy| copy.len).sum()
    }

    /// Drops the short copies from each long stretch that has no long copy, so that the stretch is left
    /// plain. Such copies may be no more than the boilerplate of new records.
    #[doc(hidden)]
    pub fn keep_sure_copies(&mut self) {
        let (mut kept, mut start) = (Vec::new(), 0);
        for stretch in self.copies.split_inclusive(|copy| copy.len >= SURE_COPY_BYTES) {
            let sure = stretch.last().filter(|last| last.len >= SURE_COPY_BYTES);
            let len = sure.map_or(self.new.len(), |sure| sure.start) - start;
            if len <= MAX_MODELLED_RUN && len < self.new.len() {
                kept.extend(stretch)
            } else {
                kept.extend(sure)
            }
            start = sure.map_or(start, |sure| sure.end());
        }
        self.copies = kept;
    }

    /// Codes the patch with the effort of a `level` from 1 to 9. `progress` is told how many new bytes are done.
    pub fn split(&self, level: u8, progress: &dyn Fn(usize)) -> Parts {
        let (effort, max_text) = budget(level);
        let max_text = max_text.min(Params::max_text_len(self.new.len()));
        // Short runs gain most from the model, so the longest are the first to be left plain. The reach then
        // gets whatever is left of the budget.
        let halves =
            |from: usize| std::iter::successors(Some(from), |&value| (value > 0).then_some(value / 2));
        let longest =
            halves(MAX_MODELLED_RUN).find(|&longest| self.text_len(longest, 0) <= max_text).unwrap_or(0);
        let modelled: usize = self.runs().map(|(_, run, _)| run.len()).filter(|&len| len <= longest).sum();
        let wanted = max_text.min(TEXT_RATIO * modelled + SPARE_TEXT_BYTES);
        let reach = halves(MAX_REACH).find(|&reach| self.text_len(longest, reach) <= wanted).unwrap_or(0);
        let params = Params { effort, reach, text_len: self.text_len(longest, reach) };
        match effort {
            Effort::Normal => self.code::<NORMAL_CONTEXTS>(params, longest, progress),
            Effort::Best => self.code::<MAX_CONTEXTS>(params, longest, progress),
        }
    }

    /// For each edit: the source range of the copy before it, its run of new bytes, and the copy that follows
    /// them.
    fn runs(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>, Copied)> {
        let last = Copied { start: self.new.len(), ..Copied::default() };
        let before = std::iter::once(Copied::default()).chain(self.copies.iter().copied());
        let pairs = before.zip(self.copies.iter().copied().chain([last]));
        let unfinished = pairs.filter(|(before, _)| before.end() < self.new.len());
        unfinished
            .map(|(before, after)| (before.source..before.source_end(), before.end()..after.start, after))
    }

    /// The length of the model's text, if it codes runs of up to `longest` bytes with this `reach`.
    fn text_len(&self, longest: usize, reach: usize) -> usize {
        let mut surroundings = Surroundings { reach, learnt: 0..0 };
        let modelled = self.runs().filter(|(_, run, _)| (1..=longest).contains(&run.len()));
        let lens = modelled.map(|(copied, run, _)| {
            run.len()
                + surroundings.of(copied, run.len(), self.old.len()).iter().map(Range::len).sum::<usize>()
        });
        lens.fold(0, usize::saturating_add)
    }

    fn code<const CONTEXTS: usize>(&self, params: Params, longest: usize, progress: &dyn Fn(usize)) -> Parts {
        let (mut encoder, mut edits, mut scratch) =
            (RangeEncoder::new(), EditModel::default(), Scratch::default());
        let mut model = Model::<CONTEXTS>::new(
            Dictionary::empty().primed(params.effort),
            &[],
            &mut scratch,
            params.text_len,
        );
        let (mut surroundings, mut plain) = (Surroundings { reach: params.reach, learnt: 0..0 }, Vec::new());
        for (copied, run, copy) in self.runs() {
            let (new_len, is_plain) = (run.len(), run.len() > longest);
            let edit = Edit {
                new_len: new_len as u64,
                is_plain,
                source: copy.source as u64,
                copy_len: copy.len as u64,
            };
            edits.code(&mut encoder, edit, (self.new.len() - run.start) as u64);
            if is_plain {
                plain.extend(&self.new[run]);
            } else if new_len > 0 {
                surroundings
                    .of(copied, new_len, self.old.len())
                    .into_iter()
                    .for_each(|part| model.learn(&self.old[part]));
                model.code(&mut encoder, &self.new[run], new_len);
            }
            progress(copy.end());
        }
        Parts { params: params.to_bytes(), edits: encoder.finish(), plain }
    }
}

impl fmt::Debug for Patch<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Patch").field("copies", &self.copies.len()).finish_non_exhaustive()
    }
}
