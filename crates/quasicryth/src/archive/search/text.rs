//! Plain text as the source of a search.

use std::io::{self, BufRead};
use std::sync::Arc;

use qc_search::{Batch, Part, Scanner, Source};

use super::{SearchStats, SourceWithStats};
use crate::archive::Pipeline;
use crate::{Error, Options};

const MAX_PART_BYTES: usize = 1 << 20;

/// After a shorter read, as from a pipe, more input may be slow to arrive. Such a part is searched at once on
/// this thread, and nothing is read ahead of it.
const MIN_PARALLEL_BYTES: usize = 128 << 10;

pub(super) struct Text<R> {
    input: R,
    scanner: Arc<Scanner>,
    pipeline: Pipeline<Batch>,
    is_paused: bool,
    /// How the input ended, once it has. It is reported after the parts in the pipeline.
    ending: Option<Result<(), Error>>,
}

impl<R: BufRead> Text<R> {
    pub(super) fn new(input: R, scanner: Arc<Scanner>, options: &Options) -> Self {
        Self { input, scanner, pipeline: Pipeline::new(options), is_paused: false, ending: None }
    }

    fn start_part(&mut self) {
        let part = match self.input.fill_buf() {
            Ok([]) => return self.ending = Some(Ok(())),
            Ok(bytes) => bytes[..bytes.len().min(MAX_PART_BYTES)].to_vec(),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return,
            Err(error) => return self.ending = Some(Err(error.into())),
        };
        self.input.consume(part.len());
        self.is_paused = part.len() < MIN_PARALLEL_BYTES;
        let (memory, scanner) = (part.len() as u64, self.scanner.clone());
        let job = move |_: &Options| Ok(scanner.scan(part));
        if self.is_paused { self.pipeline.run(memory, job) } else { self.pipeline.spawn(memory, job) }
    }
}

impl<R: BufRead> Source for Text<R> {
    type Error = Error;

    fn next_part(&mut self) -> Result<Option<Part>, Error> {
        while self.ending.is_none()
            && (self.pipeline.is_empty() || !self.is_paused)
            && self.pipeline.has_room(0)
        {
            self.start_part();
        }
        match (self.pipeline.take(), &self.ending) {
            (None, Some(Err(error))) => Err(error.duplicate()),
            (batch, _) => Ok(batch.transpose()?.map(Part::Scanned)),
        }
    }

    fn load(&mut self, _: usize) -> Result<Vec<u8>, Error> {
        unreachable!("no part of plain text is skipped")
    }
}

impl<R: BufRead> SourceWithStats for Text<R> {
    fn stats(&self) -> SearchStats {
        SearchStats::default()
    }
}
