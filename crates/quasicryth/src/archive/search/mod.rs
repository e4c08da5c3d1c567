//! Finding lines by pattern and by time. `qc-search` selects the lines, from the blocks or the plain text
//! that this module supplies.

mod blocks;
mod summaries;
mod text;

use std::fmt;
use std::io::{BufRead, Read, Seek};
use std::sync::Arc;

use qc_search::{Line, Query, Scanner, Selector, Source};

use self::blocks::Blocks;
pub(super) use self::summaries::Summaries;
use self::text::Text;
use crate::{Error, Options};

/// Finds the lines of an archive that match a [`Query`], in order.
///
/// Blocks are decoded and searched on several threads, a few blocks ahead of the current line. Blocks that an
/// [index](Options::index) rules out are not read at all, so damage to them goes unnoticed. If the index is
/// damaged or belongs to other blocks, the search is slower but finds the same lines. Dropping a search stops
/// its work.
///
/// ```
/// use quasicryth::{Options, Pattern, Query, Search};
///
/// let log = "2025-03-01T09:59:00Z ERROR early\n2025-03-01T10:01:00Z ERROR late\n2025-03-01T10:02:00Z INFO\n";
/// let archive = quasicryth::compress_with(log.as_bytes(), &Options::new().index(true))?;
///
/// let query = Query::new().pattern(&Pattern::new("ERROR|FATAL")?).since("2025-03-01T10:00Z".parse()?);
/// let mut search = Search::new(std::io::Cursor::new(archive), &query, &Options::new())?;
/// while let Some(line) = search.next_line()? {
///     assert_eq!((line.number, line.text), (2, &b"2025-03-01T10:01:00Z ERROR late\n"[..]));
/// }
/// # Ok::<(), quasicryth::Error>(())
/// ```
pub struct Search<'input> {
    source: Box<dyn SourceWithStats + Send + 'input>,
    selector: Selector,
    failure: Option<Error>,
}

/// What a search has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchStats {
    /// The blocks in the archive.
    pub blocks: u64,
    /// How many blocks the search has decoded or begun to decode.
    pub decoded_blocks: u64,
    /// Whether the search has met a part of an index that is damaged or belongs to other blocks.
    pub has_bad_index: bool,
}

trait SourceWithStats: Source<Error = Error> {
    fn stats(&self) -> SearchStats;
}

impl<'input> Search<'input> {
    /// Searches the archive that runs from the present position of `input` to its end, with the threads, limits and dictionary
    /// of `options`.
    ///
    /// # Errors
    /// If `input` fails, not even its first block is whole, or the contents are longer than the output limit.
    pub fn new(
        input: impl Read + Seek + Send + 'input,
        query: &Query,
        options: &Options,
    ) -> Result<Self, Error> {
        let scanner = Arc::new(Scanner::new(query));
        Ok(Self::of(Blocks::new(input, scanner.clone(), options)?, scanner))
    }

    /// Searches plain text as it is read. To search an archive from a reader that cannot seek, pass a
    /// [`Decoder`](crate::Decoder) as `input`.
    pub fn in_text(input: impl BufRead + Send + 'input, query: &Query, options: &Options) -> Self {
        let scanner = Arc::new(Scanner::new(query));
        Self::of(Text::new(input, scanner.clone(), options), scanner)
    }

    fn of(source: impl SourceWithStats + Send + 'input, scanner: Arc<Scanner>) -> Self {
        Self { source: Box::new(source), selector: Selector::new(scanner), failure: None }
    }

    /// The next line, or `None` after the last.
    ///
    /// # Errors
    /// If the input fails, is damaged or is cut short. The complete lines before that point are returned
    /// first. It also fails if the query has a time range but no line has a time, or if a line is over 1 GiB.
    /// After an error every later call fails too.
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.duplicate());
        }
        self.selector.next_line(&mut *self.source).inspect_err(|error| self.failure = Some(error.duplicate()))
    }

    /// Whether the next line is available at once. If not, [`next_line`](Self::next_line) may wait for the
    /// input, so the caller should flush its output first.
    #[doc(hidden)]
    pub fn has_line_ready(&self) -> bool {
        self.selector.has_line_ready()
    }

    /// The counts so far. For a search of plain text they are all 0.
    pub fn stats(&self) -> SearchStats {
        self.source.stats()
    }
}

impl From<qc_search::Error> for Error {
    fn from(error: qc_search::Error) -> Self {
        match error {
            qc_search::Error::LongLine => Self::TooLarge(error.to_string()),
            qc_search::Error::FalseSummary => Self::damaged(error),
            _ => Self::InvalidOption(error.to_string()),
        }
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Search").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
