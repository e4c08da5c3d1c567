//! What a line must match.

use std::fmt::{self, Write};
use std::sync::Arc;

use grep_regex::{RegexMatcher, RegexMatcherBuilder};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, Look};

use crate::Error;
use crate::lines::NEWLINE;

/// A regular expression that matches nothing. It stands for an empty list of patterns.
const NOTHING: &str = r"[^\s\S]";

/// Regular expressions or fixed strings, any of which a line may match. Clones share one compiled form.
///
/// The syntax is that of the `regex` crate and of ripgrep. A match never spans lines.
#[derive(Clone)]
pub struct Pattern(pub(crate) Arc<Compiled>);

pub(crate) struct Compiled {
    pub(crate) matcher: RegexMatcher,
    /// The parsed form, for the filters and the highlighter. It matches wherever `matcher` does.
    pub(crate) syntax: Hir,
}

/// The settings for compiling a [`Pattern`]. Every setting is off by default.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct PatternBuilder {
    is_fixed: bool,
    ignores_case: bool,
    is_word: bool,
    is_line: bool,
}

impl Pattern {
    /// Compiles one regular expression, with the default settings.
    ///
    /// # Errors
    /// If `regex` is malformed or too large.
    pub fn new(regex: &str) -> Result<Self, Error> {
        Self::builder().build([regex])
    }

    /// A builder, for several patterns or for other settings.
    pub fn builder() -> PatternBuilder {
        PatternBuilder::default()
    }
}

impl PatternBuilder {
    /// Treats the patterns as fixed strings, in which no character is special.
    pub fn fixed(self, is_fixed: bool) -> Self {
        Self { is_fixed, ..self }
    }

    /// Ignores case, by Unicode's simple folding.
    pub fn ignore_case(self, ignores_case: bool) -> Self {
        Self { ignores_case, ..self }
    }

    /// Accepts only a match that has no letter, digit or underscore on either side.
    pub fn whole_word(self, is_word: bool) -> Self {
        Self { is_word, ..self }
    }

    /// Accepts only a match of a whole line.
    pub fn whole_line(self, is_line: bool) -> Self {
        Self { is_line, ..self }
    }

    /// Compiles `patterns`. A line matches if any of them matches, so an empty list matches no line. A byte
    /// that is not valid UTF-8 matches itself.
    ///
    /// # Errors
    /// If a pattern is malformed or contains a newline, or the patterns are too large.
    pub fn build(self, patterns: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Pattern, Error> {
        let mut regexes: Vec<String> =
            patterns.into_iter().map(|pattern| self.regex(pattern.as_ref())).collect();
        regexes.extend(regexes.is_empty().then(|| NOTHING.to_owned()));
        let choices = regexes.iter().map(|regex| self.parse(regex)).collect::<Result<_, _>>()?;
        let [start, end] = match self {
            Self { is_line: true, .. } => [Look::StartLF, Look::EndLF].map(Hir::look),
            Self { is_word: true, .. } => {
                [Look::WordStartHalfUnicode, Look::WordEndHalfUnicode].map(Hir::look)
            }
            _ => [Hir::empty(), Hir::empty()],
        };
        let matcher = RegexMatcherBuilder::new()
            .multi_line(true)
            .line_terminator(Some(NEWLINE))
            .case_insensitive(self.ignores_case)
            .word(self.is_word && !self.is_line)
            .whole_line(self.is_line)
            .build_many(&regexes)
            .map_err(|error| Error::Pattern(error.to_string()))?;
        Ok(Pattern(Arc::new(Compiled {
            matcher,
            syntax: Hir::concat(vec![start, Hir::alternation(choices), end]),
        })))
    }

    fn regex(self, pattern: &[u8]) -> String {
        let mut regex = String::new();
        for chunk in pattern.utf8_chunks() {
            if self.is_fixed {
                regex_syntax::escape_into(chunk.valid(), &mut regex)
            } else {
                regex.push_str(chunk.valid())
            }
            chunk.invalid().iter().for_each(|byte| _ = write!(regex, r"(?-u:\x{byte:02X})"));
        }
        regex
    }

    /// Parses `regex`. An error does not quote the pattern, since that may contain control characters.
    fn parse(self, regex: &str) -> Result<Hir, Error> {
        let mut parser =
            ParserBuilder::new().utf8(false).multi_line(true).case_insensitive(self.ignores_case).build();
        parser.parse(regex).map_err(|error| {
            Error::Pattern(match error {
                regex_syntax::Error::Parse(error) => error.kind().to_string(),
                regex_syntax::Error::Translate(error) => error.kind().to_string(),
                _ => "it is malformed".to_owned(),
            })
        })
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Pattern").field(&self.0.syntax.to_string()).finish()
    }
}
