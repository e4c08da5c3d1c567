use crate::{Pattern, Time};

/// Which lines a search gives. The default is every line.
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
    /// A query that selects every line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects only the lines that match `pattern`.
    pub fn pattern(self, pattern: &Pattern) -> Self {
        Self { pattern: Some(pattern.clone()), ..self }
    }

    /// Selects the lines that do not match the pattern instead.
    pub fn invert(self, is_inverted: bool) -> Self {
        Self { is_inverted, ..self }
    }

    /// Leaves out the lines whose time is before `time`, even as context.
    ///
    /// A line with no time takes the time of the line before it. Lines need not be in order of time. Lines
    /// before the first time in the text are left out. If no line has a time, the search fails with
    /// [`Error::NoTimes`](crate::Error::NoTimes).
    pub fn since(self, time: Time) -> Self {
        Self { since: Some(time), ..self }
    }

    /// Leaves out the lines whose time is `time` or later, even as context. Lines get their times as for
    /// [`since`](Self::since).
    pub fn until(self, time: Time) -> Self {
        Self { until: Some(time), ..self }
    }

    /// Also gives this many lines before and after each selected one.
    pub fn context(self, lines_before: u64, lines_after: u64) -> Self {
        Self { lines_before, lines_after, ..self }
    }

    /// Stops after `count` selected lines, and the context that follows the last of them.
    pub fn max_count(self, count: u64) -> Self {
        Self { max_count: Some(count), ..self }
    }

    /// Decodes every block, whatever the index says. Use this for an untrusted archive, whose index may have
    /// been forged to hide lines.
    pub fn ignore_index(self, ignores_index: bool) -> Self {
        Self { ignores_index, ..self }
    }
}
