//! Laying coded blocks out as a frame with its sections, and holding the bytes until they are taken.

use std::collections::VecDeque;
use std::io::{BufRead, Cursor, Read};

use qc_format::{Block, FrameWriter, sections, short};

use super::sections::{SectionFrame, SectionWriter};
use crate::{Error, Options};

/// How much of the sections is brought into memory at once.
const STEP_BYTES: u64 = 1 << 20;

pub(super) struct Outbox {
    /// `None` once the frame has its end.
    frame: Option<FrameWriter>,
    index: Option<SectionWriter>,
    ready: VecDeque<Cursor<Vec<u8>>>,
    /// It follows all that is ready.
    sections: Option<SectionFrame>,
}

impl Outbox {
    pub(super) fn new(options: &Options) -> Self {
        let index = options.has_index.then(|| SectionWriter::new(sections::SEARCH_INDEX));
        Self { frame: Some(FrameWriter::new()), index, ready: VecDeque::new(), sections: None }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.frame.is_none()
    }

    /// Adds a block's `summary` to the index.
    pub(super) fn add_summary(&mut self, summary: Option<Vec<u8>>) -> Result<(), Error> {
        self.index.as_mut().zip(summary).map_or(Ok(()), |(index, summary)| index.add(&summary))
    }

    /// Adds `block`, and then the frame's end if it is the last.
    pub(super) fn put(&mut self, mut block: Option<Block>, ends_frame: bool) -> Result<(), Error> {
        let Some(frame) = &mut self.frame else { return Ok(()) };
        // Only a block that might make a short frame is left to the ending, which copies it.
        if let Some(block) = block.take_if(|block| !ends_frame || !short::fits(&block.header)) {
            self.ready.extend(frame.lay_out(block)?.map(Cursor::new));
        }
        if let Some(frame) = self.frame.take_if(|_| ends_frame) {
            let mut ending = Vec::new();
            frame.finish_with(&mut ending, block)?;
            self.ready.push_back(Cursor::new(ending));
            self.sections = self.index.take().map(SectionWriter::finish).transpose()?;
        }
        Ok(())
    }

    /// Makes the next bytes ready, and says whether there are any.
    pub(super) fn fill(&mut self) -> Result<bool, Error> {
        if let Some(sections) = self.sections.as_mut().filter(|_| self.ready.is_empty()) {
            let mut bytes = Vec::new();
            sections.take(STEP_BYTES).read_to_end(&mut bytes)?;
            self.ready.extend((!bytes.is_empty()).then(|| Cursor::new(bytes)));
        }
        Ok(!self.ready.is_empty())
    }

    pub(super) fn ready(&mut self) -> Result<&[u8], Error> {
        Ok(self.ready.front_mut().map_or(Ok(&[][..]), Cursor::fill_buf)?)
    }

    pub(super) fn consume(&mut self, len: usize) {
        if let Some(bytes) = self.ready.front_mut() {
            bytes.consume(len);
            if bytes.position() >= bytes.get_ref().len() as u64 {
                self.ready.pop_front();
            }
        }
    }
}
