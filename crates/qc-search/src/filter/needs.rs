//! Whether a filter has the grams that some match of a pattern needs.
//!
//! The pattern is followed from left to right with a set of *states*, one for each way that the matched text
//! might end so far. A state is dropped when it makes a gram that the filter lacks. If the set would grow too
//! large, it is replaced by one state that knows nothing of the text. That only forgets grams, so a real
//! match is never ruled out. Ignoring case needs no special handling, since the parser has already turned
//! each letter into a class.

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::Filter;
use super::grams::{REACH_BYTES, Recent};

const MAX_STATES: usize = 64;
const MAX_CLASS_LEN: usize = 16;

/// A pattern of nested repetitions could take long to follow. After this many steps, the rest of the pattern
/// is assumed to match.
const MAX_STEPS: usize = 1 << 22;

type States = Vec<Recent>;

impl Filter {
    pub(crate) fn may_match(&self, pattern: &Hir) -> bool {
        !Walk { filter: self, steps: 0 }.follow(pattern, unknown()).is_empty()
    }
}

fn unknown() -> States {
    vec![Recent::default()]
}

struct Walk<'filter> {
    filter: &'filter Filter,
    steps: usize,
}

impl Walk<'_> {
    /// The states that are left after a match of `pattern` from any of `states`.
    fn follow(&mut self, pattern: &Hir, states: States) -> States {
        self.steps += states.len();
        if states.is_empty() {
            return states;
        } else if self.steps > MAX_STEPS {
            return unknown();
        }
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => states,
            HirKind::Literal(literal) => self.spell(&literal.0, &states).collect(),
            HirKind::Class(class) => match members(class) {
                Some(members) => distinct(members.iter().flat_map(|member| self.spell(member, &states))),
                None => unknown(),
            },
            HirKind::Repetition(repetition) => self.repeat(repetition, states),
            HirKind::Capture(capture) => self.follow(&capture.sub, states),
            HirKind::Concat(parts) => parts.iter().fold(states, |states, part| self.follow(part, states)),
            HirKind::Alternation(choices) => {
                distinct(choices.iter().flat_map(|choice| self.follow(choice, states.clone())))
            }
        }
    }

    fn spell(&self, bytes: &[u8], states: &[Recent]) -> impl Iterator<Item = Recent> {
        states.iter().copied().filter_map(move |mut state| {
            bytes
                .iter()
                .all(|&byte| state.push(byte, |kind, gram| self.filter.may_have(kind, gram)))
                .then_some(state)
        })
    }

    fn repeat(&mut self, Repetition { min, max, sub, .. }: &Repetition, states: States) -> States {
        let followed = u32::from(REACH_BYTES).min(*min);
        let states = (0..followed).fold(states, |states, _| self.follow(sub, states));
        match *max {
            _ if states.is_empty() || *max == Some(followed) => states,
            Some(1) => distinct(self.follow(sub, states.clone()).into_iter().chain(states)),
            _ => unknown(),
        }
    }
}

/// The bytes of each member of `class`, or `None` if it has too many members.
fn members(class: &Class) -> Option<Vec<Vec<u8>>> {
    let members: Vec<Vec<u8>> = match class {
        Class::Unicode(class) => {
            let characters = class.iter().flat_map(|range| range.start()..=range.end());
            characters.take(MAX_CLASS_LEN + 1).map(|character| character.to_string().into_bytes()).collect()
        }
        Class::Bytes(class) => {
            let bytes = class.iter().flat_map(|range| range.start()..=range.end());
            bytes.take(MAX_CLASS_LEN + 1).map(|byte| vec![byte]).collect()
        }
    };
    (members.len() <= MAX_CLASS_LEN).then_some(members)
}

fn distinct(states: impl Iterator<Item = Recent>) -> States {
    let mut states: States = states.collect();
    states.sort_unstable();
    states.dedup();
    if states.len() > MAX_STATES { unknown() } else { states }
}
