/// Why a search cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pattern is malformed or too large.
    #[error("the pattern cannot be used: {0}")]
    Pattern(String),
    /// The text given for a [`Time`](crate::Time) is in no known spelling.
    #[error("expected a time, such as 2025-03-01T10:00Z, '2025-03-01 10:00:30', 10:00 or '2h ago'")]
    Time,
    /// The query has a window of time, but no line of the text has a time.
    #[error("no line has a time in a known spelling, such as ISO 8601, syslog's or the common log format's")]
    NoTimes,
    /// A block's number of lines differs from that in its summary, although the summary passed its checksum.
    #[error("the search index has a wrong count of lines")]
    FalseSummary,
    /// A line does not fit in memory.
    #[error("a line is longer than 1 GiB, or than memory allows")]
    LongLine,
}
