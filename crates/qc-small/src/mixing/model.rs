//! Coding bytes from two memories: the input's own, which learns, and the dictionary's, which is shared.

use super::coder::Coder;
use super::history::History;
use super::inputs::length_class;
use super::matches::Match;
use super::memory::{MIN_RUN, Memory};
use super::mixer::Mixer;
use super::primed::Primed;
use super::step::Step;

/// The memory of one input, which is used again for the next.
#[derive(Default)]
pub(crate) struct Scratch {
    memory: Memory,
    mixer: Mixer,
    pub(crate) text: Vec<u8>,
    /// The match in the dictionary, while the model is paused.
    shared: Match,
}

pub(crate) struct Model<'model, const CONTEXTS: usize> {
    primed: &'model Primed,
    content: &'model [u8],
    scratch: &'model mut Scratch,
    /// The match in the dictionary.
    shared: Match,
    /// The contexts of the next byte.
    contexts: [u64; CONTEXTS],
}

impl<'model, const CONTEXTS: usize> Model<'model, CONTEXTS> {
    /// Starts a text of `len` bytes, as if it followed the dictionary's `content`.
    pub(crate) fn new(
        primed: &'model Primed,
        content: &'model [u8],
        scratch: &'model mut Scratch,
        len: usize,
    ) -> Self {
        scratch.memory.reset(len, CONTEXTS);
        if !primed.has_trained_weights {
            scratch.mixer.copy_from(&primed.mixer);
        }
        scratch.text.clear();
        scratch.text.reserve(len);
        scratch.shared = Match::default();
        if let Some(memory) = &primed.memory {
            (scratch.memory.history, scratch.shared) = (memory.history, memory.latest);
        }
        Self::resume(primed, content, scratch)
    }

    /// Continues the text of the model that last used `scratch`. The dictionary must be the same.
    pub(crate) fn resume(
        primed: &'model Primed,
        content: &'model [u8],
        scratch: &'model mut Scratch,
    ) -> Self {
        Self { contexts: scratch.memory.history.contexts(), shared: scratch.shared, primed, content, scratch }
    }

    /// The bytes that have been learnt or coded.
    pub(crate) fn text(&self) -> &[u8] {
        &self.scratch.text
    }

    /// Learns bytes that both sides know. There must be no dictionary.
    pub(crate) fn learn(&mut self, bytes: &[u8]) {
        let Scratch { memory, text, .. } = self.scratch;
        text.extend(bytes);
        memory.learn::<CONTEXTS>(&self.primed.tree, text, text.len() - bytes.len());
        self.contexts = memory.history.contexts();
    }

    /// Codes `len` bytes, and adds them to the text. An encoder passes them in `known`, and a decoder passes
    /// an empty slice.
    #[inline(never)]
    pub(crate) fn code(&mut self, coder: &mut impl Coder, known: &[u8], len: usize) {
        (0..len).for_each(|at| self.code_byte(coder, known.get(at).copied().unwrap_or(0)));
        self.scratch.shared = self.shared;
    }

    #[inline(always)]
    fn code_byte<C: Coder>(&mut self, coder: &mut C, byte: u8) {
        let Self { primed, scratch: Scratch { memory, text, mixer, .. }, contexts, .. } = self;
        let (matches, shared) = ([memory.latest, self.shared], primed.memory.as_ref());
        let longer = matches[usize::from(matches[1].len > matches[0].len)];
        let (expected, before) = (longer.expected.filter(|_| longer.len >= MIN_RUN), memory.history);
        let mut step = Step {
            primed,
            own: memory.counts.rows_mut(contexts),
            shared: shared.map(
                #[inline(always)]
                |shared| shared.counts.rows(contexts),
            ),
            mixer: (!primed.has_trained_weights).then_some(mixer),
            matches,
            classes: [length_class(matches[0].len), length_class(matches[1].len)],
            situation: before.situation(),
        };
        // The next byte's entries are loaded while this one is coded.
        if let Some(likely) = if C::KNOWS_BYTES { Some(byte) } else { expected } {
            (memory.history, *contexts) = after(before, likely, shared, matches[1]);
        }
        let byte = match expected {
            Some(expected) if step.code_flag(coder, expected, byte) => expected,
            _ => {
                let byte = step.code_path(coder, expected, byte);
                if !C::KNOWS_BYTES {
                    (memory.history, *contexts) = after(before, byte, shared, matches[1]);
                }
                byte
            }
        };
        text.push(byte);
        memory.follow(text);
        if let Some(shared) = shared {
            self.shared.advance(byte, &memory.history.keys(), &shared.occurrences, self.content);
        }
    }
}

/// Returns the history and the contexts after `byte`, and prefetches their entries in the dictionary's
/// memory.
#[inline(always)]
fn after<const CONTEXTS: usize>(
    mut history: History,
    byte: u8,
    shared: Option<&Memory>,
    found: Match,
) -> (History, [u64; CONTEXTS]) {
    history.push(byte);
    let contexts = history.contexts();
    if let Some(shared) = shared {
        shared.prefetch(&history, &contexts, found.len_after(byte));
    }
    (history, contexts)
}
