//! The blocks of an archive as the source of a search.

use std::collections::VecDeque;
use std::io::{Read, Seek};
use std::sync::Arc;

use qc_search::{Batch, Part, Scanner, Source};

use super::{SearchStats, SourceWithStats, Summaries};
use crate::archive::Pipeline;
use crate::archive::locate::Located;
use crate::{Error, Options};

/// The most blocks that are planned ahead. Each planned block that the index rules out holds up to 64 KiB.
const MAX_PLANNED_BLOCKS: usize = 128;

pub(super) struct Blocks<R> {
    input: R,
    options: Options,
    located: Located,
    summaries: Summaries,
    scanner: Arc<Scanner>,
    pipeline: Pipeline<Batch>,
    /// The next parts in order. `None` stands for a block that is being decoded in the pipeline.
    planned: VecDeque<Option<Part>>,
    next_block: usize,
    decoded_blocks: u64,
}

impl<R: Read + Seek> Blocks<R> {
    pub(super) fn new(mut input: R, scanner: Arc<Scanner>, options: &Options) -> Result<Self, Error> {
        let mut located = Located::read(&mut input)?;
        options.check_output_len(located.original_len())?;
        let summaries = if scanner.can_use_index() {
            Summaries::find(&mut input, &mut located)?
        } else {
            Summaries::default()
        };
        let (options, pipeline) = (options.clone(), Pipeline::new(options));
        Ok(Self {
            input,
            options,
            located,
            summaries,
            scanner,
            pipeline,
            planned: VecDeque::new(),
            next_block: 0,
            decoded_blocks: 0,
        })
    }

    /// Skips the next block by its summary, or starts decoding it. Returns `false` if the pipeline has no
    /// room for it.
    fn plan_block(&mut self) -> Result<bool, Error> {
        let (number, span) = (self.next_block, &self.located.spans[self.next_block]);
        let outline =
            self.summaries.read(&mut self.input, span)?.and_then(|summary| self.scanner.outline(summary));
        if outline.is_none() {
            let opened = span.open(&mut self.input, &self.options);
            let memory = opened.as_ref().map_or(0, |&(_, memory)| memory);
            if !self.pipeline.has_room(memory) {
                return Ok(false);
            }
            let is_quick =
                self.located.spans.len() == 1 || opened.as_ref().is_ok_and(|(entry, _)| entry.is_small());
            let (loaded, scanner) =
                (opened.and_then(|(entry, _)| entry.with_body(&mut self.input)), self.scanner.clone());
            let job = move |options: &Options| {
                loaded
                    .and_then(|(entry, body)| entry.decode(body, options, entry.len()))
                    .map(|block| scanner.scan(block))
            };
            if is_quick {
                self.pipeline.run(memory, job)
            } else {
                self.pipeline.spawn(memory, job)
            }
            self.decoded_blocks += 1;
        }
        self.planned.push_back(outline.map(|outline| Part::Skipped(number, outline)));
        self.next_block += 1;
        Ok(true)
    }
}

impl<R: Read + Seek> Source for Blocks<R> {
    type Error = Error;

    fn next_part(&mut self) -> Result<Option<Part>, Error> {
        while self.next_block < self.located.spans.len()
            && self.planned.len() < MAX_PLANNED_BLOCKS
            && self.pipeline.has_room(0)
            && self.plan_block()?
        {}
        match self.planned.pop_front() {
            Some(None) => Ok(self.pipeline.take().transpose()?.map(Part::Scanned)),
            Some(skipped) => Ok(skipped),
            None => self.located.check_whole().map(|()| None),
        }
    }

    fn load(&mut self, block: usize) -> Result<Vec<u8>, Error> {
        self.decoded_blocks += 1;
        self.located.spans[block].decode(&mut self.input, &self.options)
    }
}

impl<R: Read + Seek> SourceWithStats for Blocks<R> {
    fn stats(&self) -> SearchStats {
        let (blocks, has_bad_index) = (self.located.spans.len() as u64, self.summaries.has_bad_part);
        SearchStats { blocks, decoded_blocks: self.decoded_blocks, has_bad_index }
    }
}
