//! What has been learnt from one text: the dictionary's, or the input so far.

use super::counts::{Counts, Decision};
use super::history::History;
use super::matches::{Match, Occurrences};
use super::tree::{FIRST_LEAF, Tree, turn};

/// After a match of this length, one flag says whether the byte is the expected one.
pub(super) const MIN_RUN: u32 = 6;

#[derive(Default)]
pub(super) struct Memory {
    pub(super) counts: Counts,
    pub(super) occurrences: Occurrences,
    /// The history and the match at the end of the text.
    pub(super) history: History,
    pub(super) latest: Match,
}

impl Memory {
    /// The size of the tables for a text of `len` bytes, in bytes.
    pub(super) fn bytes(len: usize, contexts: usize) -> usize {
        size_of::<u16>() * Counts::table_len(len, contexts) + size_of::<u32>() * Occurrences::table_len(len)
    }

    /// Forgets everything, and makes room for a text of `len` bytes.
    pub(super) fn reset(&mut self, len: usize, contexts: usize) {
        self.counts.reset(len, contexts);
        self.occurrences.reset(len);
        (self.history, self.latest) = Default::default();
    }

    /// Starts loading what the next byte needs after a match of `match_len`.
    #[inline(always)]
    pub(super) fn prefetch(&self, history: &History, contexts: &[u64], match_len: u32) {
        self.occurrences.prefetch(&history.keys(), match_len);
        self.counts.prefetch(contexts, match_len >= MIN_RUN);
    }

    /// Counts the decisions of `text` from `start` on, and predicts nothing.
    pub(super) fn learn<const CONTEXTS: usize>(&mut self, tree: &Tree, text: &[u8], start: usize) {
        const LEAD_BYTES: usize = 3;
        let (mut ahead, mut later) = (self.history, text[start..].iter());
        later.by_ref().take(LEAD_BYTES).for_each(|&byte| ahead.push(byte));
        for (end, &byte) in (start + 1..).zip(&text[start..]) {
            if let Some(&byte) = later.next() {
                ahead.push(byte);
                self.prefetch(&ahead, &ahead.contexts::<CONTEXTS>(), 0);
            }
            let rows = self.counts.rows_mut(&self.history.contexts::<CONTEXTS>());
            let count = |decision: Decision, bit: bool| {
                rows.iter().for_each(|row| row.count(decision, row.state(decision), bit))
            };
            let expected = self.latest.expected.filter(|_| self.latest.len >= MIN_RUN);
            if let Some(expected) = expected {
                count(Decision::flag(expected), byte == expected);
            }
            if expected != Some(byte) {
                let (mut node, mut path) = (0, tree.paths[usize::from(byte)]);
                while node < FIRST_LEAF {
                    count(Decision::node(node as u8), turn(path));
                    (node, path) = (tree.children[usize::from(node)][usize::from(turn(path))], path << 1);
                }
            }
            self.history.push(byte);
            self.follow(&text[..end]);
        }
    }

    /// Moves the match past the last byte of `text`, which must already have been pushed to the history.
    #[inline(always)]
    pub(super) fn follow(&mut self, text: &[u8]) {
        let keys = self.history.keys();
        self.latest.advance(text[text.len() - 1], &keys, &self.occurrences, text);
        self.occurrences.insert(&keys, text.len());
    }
}
