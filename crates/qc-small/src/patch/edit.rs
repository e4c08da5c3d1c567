//! An edit: some new bytes, and then a copy from the old version.

use std::ops::Range;

use super::numbers::{Flag, Number};
use crate::mixing::Coder;

/// Before an edit's new bytes, the model always learns up to this many of the bytes that precede them, so
/// that its contexts and match are right.
const LEAD_BYTES: usize = 24;

/// The model also learns the old bytes that the new ones replace. It takes as many as there are new bytes, up
/// to this limit.
const MAX_REPLACED_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Default)]
pub(super) struct Edit {
    pub(super) new_len: u64,
    /// Whether the new bytes are in the plain stream, rather than modelled.
    pub(super) is_plain: bool,
    pub(super) source: u64,
    /// The length of the copy, which is 0 only in the last edit.
    pub(super) copy_len: u64,
}

/// Codes edits against those before them.
#[derive(Default)]
pub(super) struct EditModel {
    /// Two positions in the old version: the end of the latest copy, and the end of the last copy before the
    /// latest series of jumps.
    ends: [u64; 2],
    /// Whether the latest copy was a jump. This is the context of the flags.
    has_jumped: bool,
    new_lens: [Number; 2],
    is_plain: Flag,
    returns: [Flag; 2],
    replaces: [Flag; 2],
    goes_back: [Flag; 2],
    distances: [Number; 2],
    copy_lens: [Number; 2],
}

/// A copy is a *jump* if its source is further than this from where the edit would have continued.
const JUMP_BYTES: u64 = 4 << 10;

impl EditModel {
    /// Codes an edit that has `room` bytes to fill, and returns it. A decoder ignores `edit`, and must check the result.
    pub(super) fn code(&mut self, coder: &mut impl Coder, edit: Edit, room: u64) -> Edit {
        let context = usize::from(self.has_jumped);
        let new_len = self.new_lens[context].code(coder, edit.new_len);
        let is_plain = new_len > 0 && self.is_plain.code(coder, edit.is_plain);
        if new_len >= room {
            return Edit { new_len, is_plain, ..Edit::default() };
        }
        let [from_latest, from_earlier] = self.ends.map(|end| end.abs_diff(edit.source));
        let returns =
            self.returns[context].code(coder, from_latest > JUMP_BYTES && from_earlier < from_latest / 2);
        let end = self.ends[usize::from(returns)];
        let source =
            if !returns && self.replaces[context].code(coder, edit.source == end.wrapping_add(new_len)) {
                end.wrapping_add(new_len)
            } else {
                let goes_back = self.goes_back[usize::from(returns)].code(coder, edit.source < end);
                let distance = self.distances[usize::from(returns)].code(coder, end.abs_diff(edit.source));
                if goes_back { end.wrapping_sub(distance) } else { end.wrapping_add(distance) }
            };
        self.has_jumped = source.abs_diff(end) > JUMP_BYTES.saturating_add(new_len);
        let copy_len =
            1 + self.copy_lens[usize::from(self.has_jumped)].code(coder, edit.copy_len.saturating_sub(1));
        if self.has_jumped && context == 0 {
            self.ends[1] = self.ends[0];
        }
        self.ends[0] = source.wrapping_add(copy_len);
        Edit { new_len, is_plain, source, copy_len }
    }
}

/// Chooses the parts of the old version that the model learns before each edit's new bytes.
pub(super) struct Surroundings {
    /// How many bytes before an edit are learnt.
    pub(super) reach: usize,
    /// The latest stretch that has been learnt.
    pub(super) learnt: Range<usize>,
}

impl Surroundings {
    /// The two ranges of the old version to learn before `new_len` bytes that follow a copy of `copied`. The
    /// first is the text around the copy's end, minus what has just been learnt. The second is the copy's
    /// last bytes.
    pub(super) fn of(&mut self, copied: Range<usize>, new_len: usize, old_len: usize) -> [Range<usize>; 2] {
        let mut start = copied.end.saturating_sub(self.reach);
        let end = old_len.min(copied.end + new_len.min(MAX_REPLACED_BYTES) + self.reach / 2);
        if (self.learnt.start..=self.learnt.end).contains(&start) {
            (start, self.learnt.end) = (self.learnt.end.min(end), self.learnt.end.max(end));
        } else {
            self.learnt = start..end;
        }
        [start..end, copied.end - copied.len().min(LEAD_BYTES)..copied.end]
    }
}
