//! Giving the selected lines of a text in order, with their numbers and their context.

mod stretches;

use std::ops::Range;
use std::sync::Arc;

use self::stretches::Stretches;
use crate::{Batch, Error, Outline, Scanner, lines};

/// A line that a search has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line<'text> {
    /// Its number in the whole text, from 1.
    pub number: u64,
    /// Its bytes, with the newline unless the text ends without one.
    pub text: &'text [u8],
    /// Whether the line is given only as context of a selected line.
    pub is_context: bool,
}

/// A block of the text.
#[derive(Debug)]
pub enum Part {
    /// A block that was decoded and searched.
    Scanned(Batch),
    /// A block that was skipped, with the number by which [`Source::load`] can decode it later.
    Skipped(usize, Outline),
}

/// Where the blocks come from.
pub trait Source {
    /// Why a block could not be read.
    type Error: From<Error>;

    /// The next block, or `None` at the end of the text.
    fn next_part(&mut self) -> Result<Option<Part>, Self::Error>;

    /// The text of a block that was skipped.
    fn load(&mut self, block: usize) -> Result<Vec<u8>, Self::Error>;
}

/// Where a line begins.
#[derive(Clone, Copy, Debug)]
struct Cursor {
    /// The index of the line's stretch among the stretches that are kept.
    stretch: usize,
    at: usize,
    number: u64,
}

/// The state of one search.
#[derive(Debug)]
pub struct Selector {
    scanner: Arc<Scanner>,
    stretches: Stretches,
    /// The next selected line of the latest stretch. `run_end` is where its run ends, and `next_run` is the
    /// index of the following run.
    selected: Option<Cursor>,
    run_end: usize,
    next_run: usize,
    /// The line after the last one that was given, if its stretch is still kept.
    cursor: Option<Cursor>,
    /// The context after the latest selected line ends before the line of this number.
    context_end: u64,
    count: u64,
}

impl Selector {
    /// Starts a search at the beginning of the text.
    pub fn new(scanner: Arc<Scanner>) -> Self {
        let stretches = Stretches::new(scanner.clone());
        Self {
            scanner,
            stretches,
            selected: None,
            run_end: 0,
            next_run: 0,
            cursor: None,
            context_end: 0,
            count: 0,
        }
    }

    /// Whether the next call of [`next_line`](Self::next_line) is sure to give a line without asking for
    /// another part.
    pub fn has_line_ready(&self) -> bool {
        self.selected.is_some()
    }

    /// The next line that is selected or is context, or `None` at the end of the search.
    ///
    /// # Errors
    /// If `source` fails, a line is too long, or there is a window and no line has a time. Do not call it
    /// again after an error.
    pub fn next_line<S: Source + ?Sized>(&mut self, source: &mut S) -> Result<Option<Line<'_>>, S::Error> {
        loop {
            let Some(cursor) = self.next_cursor(source)? else { return Ok(None) };
            let is_selected = self.selected.is_some_and(|selected| selected.number == cursor.number);
            let (batch, starts_in_window) = self.stretches.load(cursor.stretch, source)?;
            let line: Range<usize> = cursor.at..lines::end(&batch.text, cursor.at);
            let is_given = is_selected || batch.is_in_window(line.start, starts_in_window);
            let next = Cursor { at: line.end, number: cursor.number + 1, ..cursor };
            self.cursor = Some(next);
            if is_selected {
                self.count += 1;
                self.context_end = next.number.saturating_add(self.scanner.query.lines_after);
                self.selected = if self.has_reached_max_count() {
                    None
                } else if line.end < self.run_end {
                    Some(next)
                } else {
                    self.take_run()
                };
            }
            if is_given {
                let text = &self.stretches.load(cursor.stretch, source)?.0.text[line];
                return Ok(Some(Line { number: cursor.number, text, is_context: !is_selected }));
            }
        }
    }

    fn has_reached_max_count(&self) -> bool {
        self.scanner.query.max_count.is_some_and(|most| self.count >= most)
    }

    /// The next line that is selected or is near one.
    fn next_cursor<S: Source + ?Sized>(&mut self, source: &mut S) -> Result<Option<Cursor>, S::Error> {
        loop {
            let context_start =
                self.selected.map(|line| line.number.saturating_sub(self.scanner.query.lines_before));
            let is_wanted = |line: &Cursor| {
                line.number < self.context_end || context_start.is_some_and(|start| start <= line.number)
            };
            let wanted = self.cursor.filter(is_wanted);
            if let Some(cursor) = wanted
                && let Some(cursor) = self.stretches.line_at(cursor, source)?
            {
                return Ok(Some(cursor));
            } else if let Some((selected, start)) = self.selected.zip(context_start) {
                return self.stretches.go_back(selected, start, source).map(Some);
            } else if (self.has_reached_max_count() && wanted.is_none()) || !self.advance(source)? {
                return Ok(None);
            }
        }
    }

    /// Moves to the next stretch, if there is one.
    fn advance<S: Source + ?Sized>(&mut self, source: &mut S) -> Result<bool, S::Error> {
        let Some(dropped) = self.stretches.advance(source)? else { return Ok(false) };
        self.cursor = self
            .cursor
            .and_then(|cursor| Some(Cursor { stretch: cursor.stretch.checked_sub(dropped)?, ..cursor }));
        self.next_run = 0;
        self.selected = if self.has_reached_max_count() { None } else { self.take_run() };
        Ok(true)
    }

    /// The first line of the latest stretch's next run.
    fn take_run(&mut self) -> Option<Cursor> {
        let (stretch, first_number, batch, starts_in_window) = self.stretches.latest()?;
        loop {
            let run = batch.runs.get(self.next_run)?;
            (self.next_run, self.run_end) = (self.next_run + 1, run.bytes.end as usize);
            let at = run.bytes.start as usize;
            if starts_in_window || at >= batch.timed_from {
                return Some(Cursor { stretch, at, number: first_number + u64::from(run.first_line) });
            }
        }
    }
}
