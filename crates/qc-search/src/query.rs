use crate::{Pattern, Time};

/// Which lines a search gives. At first it is all of them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Query {
    pub(crate) pattern: Option<Pattern>,
    pub(crate) is_inverted: bool,
    pub(crate) since: Option<Time>,
    pub(crate) until: Option<Time>,
    pub(crate) lines_before: u64,
    pub(crate) lines_after: u64,
    pub(crate) max_count: Option<u64>,
    pub(crate) ignores_index: bool,
}

impl Query {
    /// Every line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects the lines that match.
    pub fn pattern(self, pattern: &Pattern) -> Self {
        Self { pattern: Some(pattern.clone()), ..self }
    }

    /// Selects those that do not match the pattern instead.
    pub fn invert(self, is_inverted: bool) -> Self {
        Self { is_inverted, ..self }
    }

    /// Leaves out the lines from before `time`, even as context.
    ///
    /// A line with no time goes with the line before it, and lines need not be in order. Those before the first time in
    /// the text are in no window. A text with no time at all is an error.
    pub fn since(self, time: Time) -> Self {
        Self { since: Some(time), ..self }
    }

    /// The same for the lines from `time` on.
    pub fn until(self, time: Time) -> Self {
        Self { until: Some(time), ..self }
    }

    /// Also gives this many lines before and after each selected one.
    pub fn context(self, lines_before: u64, lines_after: u64) -> Self {
        Self { lines_before, lines_after, ..self }
    }

    /// Stops after this many selected lines, and the context of the last.
    pub fn max_count(self, count: u64) -> Self {
        Self { max_count: Some(count), ..self }
    }

    /// Decodes every block, whatever an index says. Whoever made an archive could have forged its index to hide lines.
    pub fn ignore_index(self, ignores_index: bool) -> Self {
        Self { ignores_index, ..self }
    }
}
