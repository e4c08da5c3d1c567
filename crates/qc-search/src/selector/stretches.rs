//! Turning blocks into stretches of whole lines, and keeping the latest for context.
//!
//! Each block gives two stretches: the single line that ends in the block's head, and then the block's
//! interior.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Cursor, Part, Source};
use crate::{Batch, Error, Scanner, lines};

const MAX_LINE_BYTES: usize = 1 << 30;

#[derive(Debug)]
struct Stretch {
    first_number: u64,
    line_count: u64,
    /// Whether the line before the stretch is in the window.
    starts_in_window: bool,
    text: Text,
}

#[derive(Debug)]
enum Text {
    Scanned(Batch),
    Skipped(usize),
}

#[derive(Debug)]
pub(super) struct Stretches {
    scanner: Arc<Scanner>,
    /// The latest stretches, oldest first. Each has at least one line.
    kept: VecDeque<Stretch>,
    /// The part whose head has been handled, and whose interior is next.
    waiting: Option<Part>,
    /// The start of a line that no block has ended yet.
    unfinished: Vec<u8>,
    next_number: u64,
    /// Whether the latest time is in the window. It is `None` until a line has had a time.
    is_in_window: Option<bool>,
    has_ended: bool,
}

impl Part {
    /// The block's head and its tail.
    fn edges(&self) -> [&[u8]; 2] {
        match self {
            Self::Scanned(Batch { text, whole_lines, .. }) => {
                [&text[..whole_lines.start], &text[whole_lines.end..]]
            }
            Self::Skipped(_, outline) => [&outline.edges.head, &outline.edges.tail],
        }
    }
}

impl Stretches {
    pub(super) fn new(scanner: Arc<Scanner>) -> Self {
        let is_in_window = (!scanner.has_window()).then_some(true);
        Self {
            scanner,
            kept: VecDeque::new(),
            waiting: None,
            unfinished: Vec::new(),
            next_number: 1,
            is_in_window,
            has_ended: false,
        }
    }

    /// Adds the next stretch, and returns how many of the oldest stretches were dropped. Returns `None` at
    /// the end of the text.
    pub(super) fn advance<S: Source + ?Sized>(&mut self, source: &mut S) -> Result<Option<usize>, S::Error> {
        let (kept, number) = (self.kept.len(), self.next_number);
        // The latest stretch is always kept, since the context after a selected line may continue from its
        // end.
        let context_start = number.saturating_sub(self.scanner.query.lines_before);
        let dropped = self
            .kept
            .partition_point(|old| old.first_number + old.line_count <= context_start)
            .min(kept.saturating_sub(1));
        while self.next_number == number {
            if !self.step(source)? {
                return if self.is_in_window.is_none() && number > 1 {
                    Err(Error::NoTimes.into())
                } else {
                    Ok(None)
                };
            }
        }
        self.kept.drain(..dropped);
        Ok(Some(dropped))
    }

    /// Makes one step through the parts, which adds a stretch unless that would be empty. Returns `false`
    /// once the text has ended.
    fn step<S: Source + ?Sized>(&mut self, source: &mut S) -> Result<bool, S::Error> {
        if let Some(part) = self.waiting.take() {
            self.add_interior(part, source)?;
        } else if self.has_ended {
            return Ok(false);
        } else if let Some(part) = source.next_part()? {
            let [head, tail] = part.edges();
            if !head.is_empty() {
                self.extend_line(head)?;
                self.end_line();
            }
            self.extend_line(tail)?;
            self.waiting = Some(part);
        } else {
            self.has_ended = true;
            self.end_line();
        }
        Ok(true)
    }

    fn extend_line(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.unfinished.len() + bytes.len() > MAX_LINE_BYTES
            || self.unfinished.try_reserve(bytes.len()).is_err()
        {
            return Err(Error::LongLine);
        }
        self.unfinished.extend_from_slice(bytes);
        Ok(())
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.unfinished);
        self.add_batch(self.scanner.scan_lines(0..line.len(), line));
    }

    fn add_interior<S: Source + ?Sized>(&mut self, part: Part, source: &mut S) -> Result<(), S::Error> {
        match part {
            Part::Scanned(batch) => self.add_batch(batch),
            Part::Skipped(block, outline) if outline.continues_window && self.is_in_window == Some(true) => {
                self.add_batch(self.scanner.scan(source.load(block)?));
            }
            Part::Skipped(block, outline) => {
                self.add(outline.line_count, outline.ends_in_window, Text::Skipped(block))
            }
        }
        Ok(())
    }

    fn add_batch(&mut self, batch: Batch) {
        self.add(batch.line_count, batch.ends_in_window, Text::Scanned(batch));
    }

    fn add(&mut self, line_count: u64, ends_in_window: Option<bool>, text: Text) {
        let starts_in_window = self.is_in_window == Some(true);
        self.kept.extend((line_count > 0).then_some(Stretch {
            first_number: self.next_number,
            line_count,
            starts_in_window,
            text,
        }));
        self.next_number += line_count;
        self.is_in_window = ends_in_window.or(self.is_in_window);
    }

    /// The latest stretch's index, its first line number, its batch, and whether it starts in the window.
    /// Returns `None` if that stretch was skipped.
    pub(super) fn latest(&self) -> Option<(usize, u64, &Batch, bool)> {
        let Stretch { first_number, starts_in_window, text: Text::Scanned(batch), .. } = self.kept.back()?
        else {
            return None;
        };
        Some((self.kept.len() - 1, *first_number, batch, *starts_in_window))
    }

    /// The batch of the stretch at `place`, and whether the stretch starts in the window. A skipped stretch
    /// is decoded first.
    pub(super) fn load<S: Source + ?Sized>(
        &mut self,
        place: usize,
        source: &mut S,
    ) -> Result<(&Batch, bool), S::Error> {
        let stretch = &mut self.kept[place];
        if let Text::Skipped(block) = stretch.text {
            let batch = self.scanner.scan(source.load(block)?);
            if batch.line_count != stretch.line_count {
                return Err(Error::FalseSummary.into());
            }
            stretch.text = Text::Scanned(batch);
        }
        let Text::Scanned(batch) = &stretch.text else { unreachable!("it has just been scanned") };
        Ok((batch, stretch.starts_in_window))
    }

    /// Returns `cursor` if it is at a line. A cursor at the end of its stretch is moved to the start of the
    /// next, or gives `None` if that stretch has not been added yet.
    pub(super) fn line_at<S: Source + ?Sized>(
        &mut self,
        cursor: Cursor,
        source: &mut S,
    ) -> Result<Option<Cursor>, S::Error> {
        let (own, stretch) = (&self.kept[cursor.stretch], cursor.stretch + 1);
        if cursor.number < own.first_number + own.line_count {
            Ok(Some(cursor))
        } else if stretch < self.kept.len() {
            Ok(Some(Cursor { stretch, at: self.load(stretch, source)?.0.whole_lines.start, ..cursor }))
        } else {
            Ok(None)
        }
    }

    /// Moves a `cursor` back to the line of this `number`, or to the first line.
    pub(super) fn go_back<S: Source + ?Sized>(
        &mut self,
        mut cursor: Cursor,
        number: u64,
        source: &mut S,
    ) -> Result<Cursor, S::Error> {
        while cursor.number > number.max(1) {
            if cursor.number == self.kept[cursor.stretch].first_number {
                cursor.stretch -= 1;
                cursor.at = self.load(cursor.stretch, source)?.0.whole_lines.end;
            }
            cursor.at = lines::start(&self.load(cursor.stretch, source)?.0.text, cursor.at);
            cursor.number -= 1;
        }
        Ok(cursor)
    }
}
