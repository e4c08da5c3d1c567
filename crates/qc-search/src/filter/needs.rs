//! Whether a filter has the grams that some match of a pattern needs.
//!
//! The pattern is followed from left to right with every way that the text might end so far. A way is dropped when it
//! makes a gram that the filter lacks. Wherever there would be too many ways, they are replaced by one that knows nothing of
//! the text. That only forgets grams, so a match is never ruled out. Ignoring case needs no care of its own, since the parser
//! has made a class of each such letter.

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::Filter;
use super::grams::{REACH_BYTES, Recent};

const MAX_WAYS: usize = 64;
const MAX_CLASS_LEN: usize = 16;

/// A pattern of nested repetitions could take long to follow. After this many steps the rest of it is taken to match.
const MAX_STEPS: usize = 1 << 22;

type Ways = Vec<Recent>;

impl Filter {
    pub(crate) fn may_match(&self, pattern: &Hir) -> bool {
        !Walk { filter: self, steps: 0 }.follow(pattern, unknown()).is_empty()
    }
}

fn unknown() -> Ways {
    vec![Recent::default()]
}

struct Walk<'filter> {
    filter: &'filter Filter,
    steps: usize,
}

impl Walk<'_> {
    /// The ways that are left after a match of `pattern`.
    fn follow(&mut self, pattern: &Hir, ways: Ways) -> Ways {
        self.steps += ways.len();
        if ways.is_empty() {
            return ways;
        } else if self.steps > MAX_STEPS {
            return unknown();
        }
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => ways,
            HirKind::Literal(literal) => self.spell(&literal.0, &ways).collect(),
            HirKind::Class(class) => match members(class) {
                Some(members) => distinct(members.iter().flat_map(|member| self.spell(member, &ways))),
                None => unknown(),
            },
            HirKind::Repetition(repetition) => self.repeat(repetition, ways),
            HirKind::Capture(capture) => self.follow(&capture.sub, ways),
            HirKind::Concat(parts) => parts.iter().fold(ways, |ways, part| self.follow(part, ways)),
            HirKind::Alternation(choices) => {
                distinct(choices.iter().flat_map(|choice| self.follow(choice, ways.clone())))
            }
        }
    }

    fn spell(&self, bytes: &[u8], ways: &[Recent]) -> impl Iterator<Item = Recent> {
        ways.iter().copied().filter_map(move |mut way| {
            bytes
                .iter()
                .all(|&byte| way.push(byte, |kind, gram| self.filter.may_have(kind, gram)))
                .then_some(way)
        })
    }

    fn repeat(&mut self, Repetition { min, max, sub, .. }: &Repetition, ways: Ways) -> Ways {
        let followed = u32::from(REACH_BYTES).min(*min);
        let ways = (0..followed).fold(ways, |ways, _| self.follow(sub, ways));
        match *max {
            _ if ways.is_empty() || *max == Some(followed) => ways,
            Some(1) => distinct(self.follow(sub, ways.clone()).into_iter().chain(ways)),
            _ => unknown(),
        }
    }
}

/// The bytes of each member, unless there are too many.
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

fn distinct(ways: impl Iterator<Item = Recent>) -> Ways {
    let mut ways: Ways = ways.collect();
    ways.sort_unstable();
    ways.dedup();
    if ways.len() > MAX_WAYS { unknown() } else { ways }
}
