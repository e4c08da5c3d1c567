//! Searching one block. This work needs no other block, so it can be done on any thread.

use std::io;
use std::ops::Range;

use grep_searcher::{Searcher, SearcherBuilder, Sink, SinkMatch};

use crate::edges::Edges;
use crate::time::{self, Scale, Window};
use crate::{Query, Summary, lines};

/// A query that is ready to run.
#[derive(Debug)]
pub struct Scanner {
    pub(crate) query: Query,
    window: Option<Window>,
}

/// Consecutive lines that are all selected. Offsets have 32 bits to save memory, since there may be a run for
/// every few bytes, and blocks are below 4 GiB.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) bytes: Range<u32>,
    /// How many lines of the batch come before the run.
    pub(crate) first_line: u32,
}

/// A text, and what was found in its whole lines.
#[derive(Debug)]
pub struct Batch {
    pub(crate) text: Vec<u8>,
    pub(crate) whole_lines: Range<usize>,
    pub(crate) line_count: u64,
    /// Where the first line with a time begins. The lines before it are in the window if the line before the
    /// batch is.
    pub(crate) timed_from: usize,
    /// The ranges of lines from `timed_from` on that are in the window.
    pub(crate) in_window: Vec<Range<usize>>,
    /// Whether the last time is in the window, if any line has one.
    pub(crate) ends_in_window: Option<bool>,
    /// The selected lines. Runs before `timed_from` count only if the batch starts in the window.
    pub(crate) runs: Vec<Run>,
}

/// What a search needs to know of a block that it skips without decoding.
#[derive(Debug)]
pub struct Outline {
    pub(crate) edges: Edges,
    pub(crate) line_count: u64,
    pub(crate) ends_in_window: Option<bool>,
    /// Whether the block must be decoded after all if the line before it is in the window. Its first lines
    /// have no time, and may match.
    pub(crate) continues_window: bool,
}

impl Scanner {
    /// Prepares `query`. Relative times such as "2h ago" are resolved at this call.
    pub fn new(query: &Query) -> Self {
        Self { query: query.clone(), window: Window::new(query.since, query.until) }
    }

    /// Whether a block's summary could let this query skip the block.
    pub fn can_use_index(&self) -> bool {
        let Query { pattern, is_inverted, ignores_index, .. } = &self.query;
        !ignores_index && (self.has_window() || (pattern.is_some() && !is_inverted))
    }

    pub(crate) fn has_window(&self) -> bool {
        self.window.is_some()
    }

    /// Judges a block by its `summary`. Returns its outline if it can be skipped, or `None` if it must be
    /// decoded.
    pub fn outline(&self, summary: Summary) -> Option<Outline> {
        let Summary { lines, edges, times, last_time, starts_untimed, filter } = summary;
        let pattern = self.query.pattern.as_ref().filter(|_| !self.query.is_inverted);
        let may_match = lines > 0 && pattern.is_none_or(|pattern| filter.may_match(&pattern.0.syntax));
        let meets_window = self.window.as_ref().is_none_or(|window| {
            let overlaps = |scale: &Scale| {
                times[*scale as usize].as_ref().is_some_and(|times| window.overlaps(*scale, times))
            };
            Scale::EVERY.iter().any(overlaps)
        });
        Some(Outline {
            edges: edges.filter(|_| !(may_match && meets_window))?,
            line_count: lines,
            ends_in_window: self.window.as_ref().zip(last_time).map(|(window, time)| window.contains(time)),
            continues_window: may_match && starts_untimed,
        })
    }

    /// Searches the lines between the first and the last newline of `block`, which must be below 4 GiB.
    pub fn scan(&self, block: Vec<u8>) -> Batch {
        self.scan_lines(lines::interior(&block), block)
    }

    /// Searches the range `whole_lines` of `text`. The last line may lack its newline.
    pub(crate) fn scan_lines(&self, whole_lines: Range<usize>, text: Vec<u8>) -> Batch {
        let mut batch = Batch {
            text,
            timed_from: whole_lines.end,
            whole_lines,
            line_count: 0,
            in_window: Vec::new(),
            ends_in_window: None,
            runs: Vec::new(),
        };
        if let Some(window) = &self.window {
            batch.find_window(window);
        }
        let mut runs =
            Runs { text: &batch.text, runs: Vec::new(), base: 0, counted: batch.whole_lines.start, lines: 0 };
        let mut searcher = SearcherBuilder::new()
            .line_number(false)
            .bom_sniffing(false)
            .invert_match(self.query.is_inverted)
            .build();
        let untimed = batch.whole_lines.start..batch.timed_from;
        for range in [&untimed].into_iter().chain(&batch.in_window).filter(|range| !range.is_empty()) {
            runs.base = range.start;
            match &self.query.pattern {
                Some(pattern) => searcher
                    .search_slice(&pattern.0.matcher, &batch.text[range.clone()], &mut runs)
                    .expect("nothing fails in memory"),
                None => runs.add(range.clone()),
            }
        }
        let rest = &batch.text[runs.counted..batch.whole_lines.end];
        batch.line_count = runs.lines
            + lines::count(rest)
            + u64::from(rest.last().is_some_and(|&last| last != lines::NEWLINE));
        batch.runs = runs.runs;
        batch
    }
}

impl Batch {
    fn find_window(&mut self, window: &Window) {
        for line in lines::each(&self.text, self.whole_lines.clone()) {
            if let Some(time) = time::of_line(&self.text[line.clone()]) {
                (self.timed_from, self.ends_in_window) =
                    (self.timed_from.min(line.start), Some(window.contains(time)));
            }
            match self.in_window.last_mut() {
                _ if self.ends_in_window != Some(true) => {}
                Some(last) if last.end == line.start => last.end = line.end,
                _ => self.in_window.push(line),
            }
        }
    }

    /// Whether the line that begins at `start` is in the window. `starts_in_window` says whether the line
    /// before the batch is.
    pub(crate) fn is_in_window(&self, start: usize, starts_in_window: bool) -> bool {
        let later = &self.in_window[self.in_window.partition_point(|range| range.end <= start)..];
        if start < self.timed_from {
            starts_in_window
        } else {
            later.first().is_some_and(|range| range.start <= start)
        }
    }
}

/// Gathers selected lines, and counts the lines before each run.
struct Runs<'text> {
    text: &'text [u8],
    runs: Vec<Run>,
    /// Where the slice that is being searched begins. No run crosses this position.
    base: usize,
    /// There are this many `lines` before `counted`.
    counted: usize,
    lines: u64,
}

impl Runs<'_> {
    fn add(&mut self, Range { start, end }: Range<usize>) {
        match self.runs.last_mut() {
            Some(last) if last.bytes.end as usize == start && start != self.base => {
                last.bytes.end = end as u32
            }
            _ => {
                self.lines += lines::count(&self.text[self.counted..start]);
                self.counted = start;
                self.runs.push(Run { bytes: start as u32..end as u32, first_line: self.lines as u32 });
            }
        }
    }
}

impl Sink for Runs<'_> {
    type Error = io::Error;

    fn matched(&mut self, _: &Searcher, line: &SinkMatch<'_>) -> io::Result<bool> {
        let Range { start, end } = line.bytes_range_in_buffer();
        self.add(self.base + start..self.base + end);
        Ok(true)
    }
}
