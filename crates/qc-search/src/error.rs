/// Why a search cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pattern is malformed or too large.
    #[error("the pattern cannot be used: {0}")]
    Pattern(String),
    /// A text is in no known spelling of a time.
    #[error("expected a time, such as 2025-03-01T10:00Z, '2025-03-01 10:00:30', 10:00 or '2h ago'")]
    Time,
    /// Lines were asked for by their times, and none has one.
    #[error("no line has a time in a known spelling, such as ISO 8601, syslog's or the common log format's")]
    NoTimes,
    /// A block is not as its summary says, though that has passed its checksum.
    #[error("the search index has a wrong count of lines")]
    FalseSummary,
    /// A line does not fit in memory.
    #[error("a line is longer than 1 GiB, or than memory allows")]
    LongLine,
}
