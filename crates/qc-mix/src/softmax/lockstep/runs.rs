//! A lane's place in the text, its match, and the runs of flags that it codes inside a repeat.

use std::cell::Cell;
use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::coder::LaneCoder;
use super::nodes::{LEAF, LEAF_BITS, Nodes, symbol_of};
use super::params::LockstepParams;
use crate::flags::{FlagContext, FlagModel};
use crate::hash::GOLDEN;
use crate::history::History;
use crate::matcher::{Entry, shift_for};
use crate::simd::Simd;
use crate::strides::{self, Guess, Strides};

/// A lane whose match has caught up with another lane waits for at most this many rounds. Otherwise the two
/// would go through the repeat side by side, and both pay for it.
const MAX_WAIT: u8 = 64;

/// The source of a lane that has no match.
const NO_SOURCE: usize = usize::MAX;

/// A value that no leaf has.
const NOT_FOUND: u32 = 0;

/// The symbols and the table of matches, which all lanes share.
pub(super) struct Text<'model> {
    /// A symbol that has been coded is replaced by its leaf. A match may refer only to such symbols.
    pub(super) symbols: &'model mut [u32],
    /// From the high bits down: a non-zero hash check, a position, and the leaf there without its top bit.
    entries: &'model [Cell<Entry>],
    check_mask: u64,
    /// Multiplying the rolling hash by this moves its oldest symbol out.
    roll: u64,
    recovery: u32,
    min_flag_score: u32,
    flags: Box<FlagModel>,
}

impl<'model> Text<'model> {
    /// The number of `entries` is a power of two.
    pub(super) fn new(
        params: &LockstepParams,
        symbols: &'model mut [u32],
        entries: &'model [Cell<Entry>],
    ) -> Result<Self, crate::Error> {
        let half_shift = shift_for(params.match_order);
        Ok(Self {
            check_mask: u64::MAX << (LEAF_BITS + symbols.len().next_power_of_two().ilog2()),
            symbols,
            entries,
            roll: 1 << half_shift << half_shift,
            recovery: params.recovery.into(),
            min_flag_score: params.min_flag_score.into(),
            flags: crate::table::zeroed_box()?,
        })
    }
}

/// What a lane does once it has coded its flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    /// The lane has not moved, and walks the tree for the symbol whose contexts are already set.
    Walk,
    /// The lane needs new contexts, because it has coded flags or has strides, and then walks the tree.
    WalkAfterRun,
    /// The lane's match has reached a symbol that another lane has yet to code.
    Wait,
    /// The lane has no symbols left.
    Finish,
}

pub(super) struct Lane<'model> {
    /// The positions still to be coded.
    pub(super) pending: Range<usize>,
    pub(super) history: History,
    last: u32,
    /// A rolling hash of the last few symbols, and its entry and check.
    context: u64,
    entry: &'model Cell<Entry>,
    check: u64,
    /// The position of the expected symbol.
    source: usize,
    /// The leaf at `source` if the match has just come from the table, and otherwise [`NOT_FOUND`].
    found: u32,
    /// As [`FlagContext::outcomes`].
    outcomes: u32,
    rounds_waited: u8,
    pub(super) strides: Option<Strides<'model>>,
}

impl<'model> Lane<'model> {
    pub(super) fn new(text: &Text<'model>, pending: Range<usize>, strides: Option<Strides<'model>>) -> Self {
        Self {
            pending,
            history: History::default(),
            last: 0,
            context: 0,
            entry: &text.entries[0],
            check: text.check_mask,
            source: NO_SOURCE,
            found: NOT_FOUND,
            outcomes: 0,
            rounds_waited: 0,
            strides,
        }
    }

    /// Moves past a symbol that was reached through the tree, and starts to fetch the next entry.
    #[inline(always)]
    pub(super) fn push_walked(&mut self, simd: impl Simd, text: &mut Text<'model>, nodes: &Nodes, leaf: u32) {
        self.push(text, nodes, leaf);
        simd.prefetch(self.entry);
        self.outcomes <<= 1;
        let is_trusted = (self.outcomes as u8).count_ones() >= text.recovery;
        self.source = select(is_trusted, self.source.saturating_add(1), NO_SOURCE);
    }

    #[inline(always)]
    fn push(&mut self, text: &mut Text<'model>, nodes: &Nodes, leaf: u32) {
        let position = self.pending.start;
        text.symbols[position] = leaf;
        self.entry.set(self.check | (position as u64) << LEAF_BITS | u64::from(leaf ^ LEAF));
        self.pending.start += 1;
        self.history.push(symbol_of(leaf), nodes.kind(leaf).layout_update);
        self.last = leaf;
        self.context = self.context.wrapping_mul(text.roll).wrapping_add(GOLDEN.wrapping_mul(leaf.into()));
        let hash = crate::hash::fold(self.context, GOLDEN);
        self.entry = &text.entries[hash as usize & (text.entries.len() - 1)];
        self.check = (hash | 1 << (u64::BITS - 1)) & text.check_mask;
    }

    /// After a symbol that was not expected, takes the table's match if there is one. Starts to fetch what the
    /// next flag reads, and returns whether the lane needs to [`run`](Self::run).
    #[inline(always)]
    pub(super) fn look_up(&mut self, simd: impl Simd, text: &Text<'model>) -> bool {
        let entry = self.entry.get() ^ self.check;
        let is_found = entry & text.check_mask == 0;
        self.found = select(is_found, (entry as u32 % LEAF) | LEAF, NOT_FOUND);
        self.source = select(is_found, (entry >> LEAF_BITS) as usize, self.source);
        simd.prefetch(text.symbols.as_ptr().wrapping_add(select(is_found, self.source, self.pending.start)));
        // Without a match the keys are zeros, which fetches nothing new and takes no branch.
        let (last, layout) = select(is_found, (self.last, self.history.shapes_and_column()), (0, 0));
        text.flags.prefetch(simd, last, self.found, layout);
        (self.source != NO_SOURCE) | self.pending.is_empty()
    }

    /// Replaces [`look_up`](Self::look_up) in a model with strides. The table's match is not followed, but
    /// only noted as a candidate stride.
    #[inline(always)]
    pub(super) fn find_stride(&mut self, simd: impl Simd, text: &Text<'model>) {
        let entry = self.entry.get() ^ self.check;
        self.source = select(entry & text.check_mask == 0, (entry >> LEAF_BITS) as usize, self.pending.start);
        self.strides.iter().for_each(|strides| simd.prefetch(strides.address_of(self.source)));
    }

    /// Replaces [`run`](Self::run) in a model with strides. Codes flags along the best stride if its score is
    /// high enough, and then sets the history for the symbol that follows the flags.
    #[inline(always)]
    pub(super) fn run_along_stride<C: LaneCoder>(
        &mut self,
        text: &mut Text<'model>,
        nodes: &Nodes,
        coder: &mut C,
    ) -> Next {
        let Some(mut strides) = self.strides.filter(|_| !self.pending.is_empty()) else {
            return Next::Finish;
        };
        let position = self.pending.start;
        if self.last != 0 {
            strides.push(position - 1, self.last);
        }
        let matched = select(self.source == NO_SOURCE, 0, position.wrapping_sub(self.source) as u32);
        let mut guess = strides.guess(position, matched);
        let (mut is_new, mut is_ruled_out) = (guess.stride == matched, false);
        while guess.score >= text.min_flag_score
            && let Some(&expected @ LEAF..) =
                text.symbols.get(strides::source(self.pending.start, guess.stride))
        {
            let layout = flag_layout(&self.history, self.pending.start, guess);
            let context = FlagContext { outcomes: guess.outcomes, is_new, last: self.last, expected, layout };
            let is_hit = C::ENCODES && text.symbols[self.pending.start] == symbol_of(expected);
            if !text.flags.predict(context).code(coder, is_hit) {
                (guess.byte, is_ruled_out) = (expected as u8, true);
                break;
            }
            strides.push(self.pending.start, expected);
            self.push(text, nodes, expected);
            if self.pending.is_empty() {
                return Next::Finish;
            }
            (guess.outcomes, is_new) = (guess.outcomes << 1 | 1, false);
        }
        self.history.replace_layout(guess.layout(self.pending.start, is_ruled_out));
        self.strides = Some(strides);
        Next::WalkAfterRun
    }

    /// Codes flags for as long as the expected symbol comes.
    #[inline(always)]
    pub(super) fn run<C: LaneCoder>(
        &mut self,
        text: &mut Text<'model>,
        nodes: &Nodes,
        coder: &mut C,
    ) -> Next {
        let mut next = Next::Walk;
        while !self.pending.is_empty() {
            let is_new = self.found != NOT_FOUND;
            let expected = if is_new {
                std::mem::replace(&mut self.found, NOT_FOUND)
            } else {
                match text.symbols.get(self.source) {
                    Some(&leaf @ LEAF..) => leaf,
                    Some(_) => return self.wait_or(next),
                    None => return next,
                }
            };
            self.rounds_waited = 0;
            let layout = self.history.shapes_and_column();
            let context = FlagContext { outcomes: self.outcomes, is_new, last: self.last, expected, layout };
            let is_hit = C::ENCODES && text.symbols[self.pending.start] == symbol_of(expected);
            if !text.flags.predict(context).code(coder, is_hit) {
                return next;
            }
            self.push(text, nodes, expected);
            (self.source, self.outcomes, next) =
                (self.source + 1, self.outcomes << 1 | 1, Next::WalkAfterRun);
        }
        Next::Finish
    }

    #[inline(always)]
    fn wait_or(&mut self, next: Next) -> Next {
        if self.outcomes & 1 == 1 && self.rounds_waited < MAX_WAIT {
            self.rounds_waited += 1;
            return Next::Wait;
        }
        (self.source, self.rounds_waited) = (NO_SOURCE, 0);
        next
    }
}

/// The last two shapes, the place within a word, and the bit length of the stride.
#[inline(always)]
fn flag_layout(history: &History, position: usize, guess: Guess) -> u64 {
    let [_, place, _] = guess.layout(position, false);
    let [low, high, ..] = history.shapes_and_column().to_le_bytes();
    u32::from_le_bytes([low, high, place, (u32::BITS - guess.stride.leading_zeros()) as u8]).into()
}
