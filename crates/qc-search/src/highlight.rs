//! The matches within a line.

use std::ops::Range;

use grep_matcher::Matcher;
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};

use crate::{Error, Pattern};

/// Finds matches as POSIX does: the leftmost, and of those the longest.
#[derive(Debug)]
pub struct Highlighter {
    pattern: Pattern,
    longest: Regex,
}

impl Highlighter {
    /// Compiles a second automaton for `pattern`, which finds the longest match at a position.
    ///
    /// # Errors
    /// If the pattern is too large.
    pub fn new(pattern: &Pattern) -> Result<Self, Error> {
        // The pattern has passed the limit on size once already.
        let config = Regex::config().match_kind(MatchKind::All).utf8_empty(false).nfa_size_limit(None);
        let longest = Regex::builder().configure(config).build_from_hir(&pattern.0.syntax);
        Ok(Self {
            pattern: pattern.clone(),
            longest: longest.map_err(|error| Error::Pattern(error.to_string()))?,
        })
    }

    /// The ranges of the matches in `line`, which must not include its newline. Empty matches are left out.
    pub fn matches(&self, line: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while next < line.len() {
                let first = self.pattern.0.matcher.find_at(line, next).ok()??;
                let from_start = Input::new(line).range(first.start()..).anchored(Anchored::Yes);
                let end =
                    self.longest.search_half(&from_start).map_or(first.end(), |longest| longest.offset());
                next = end.max(first.start() + 1);
                if end > first.start() {
                    return Some(first.start()..end);
                }
            }
            None
        })
    }
}
