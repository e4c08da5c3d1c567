//! Laying coded blocks out as a frame with its sections, and holding the bytes until they are taken.

use std::collections::VecDeque;
use std::io::{BufRead, Cursor, Read, Write};

use qc_format::{Block, FrameWriter, sections, short};

use super::sections::SectionWriter;
use crate::{Error, Options};

/// The most bytes of sections that are brought into memory at once.
const STEP_BYTES: u64 = 1 << 20;

pub(super) struct Outbox {
    /// `None` once the end record has been written.
    frame: Option<FrameWriter>,
    index: Option<SectionWriter>,
    /// It is fed every byte of output, including the index, until the parity itself is written.
    parity: Option<qc_parity::Encoder>,
    ready: VecDeque<Cursor<Vec<u8>>>,
    /// The frame of sections that is being output, after the bytes in `ready`.
    sections: Option<Box<dyn Read + Send + Sync>>,
}

impl Outbox {
    pub(super) fn new(options: &Options) -> Self {
        let index = options.has_index.then(|| SectionWriter::new(sections::SEARCH_INDEX));
        Self {
            frame: Some(FrameWriter::new()),
            index,
            parity: options.parity_encoder(),
            ready: VecDeque::new(),
            sections: None,
        }
    }

    /// The memory that the parity encoder will take after a further block of up to `len` bytes.
    pub(super) fn memory(&self, len: usize) -> u64 {
        self.parity.as_ref().map_or(0, |parity| parity.working_bytes(len as u64))
    }

    pub(super) fn is_finished(&self) -> bool {
        self.frame.is_none()
    }

    /// Adds a block's `summary` to the index.
    pub(super) fn add_summary(&mut self, summary: Option<Vec<u8>>) -> Result<(), Error> {
        self.index.as_mut().zip(summary).map_or(Ok(()), |(index, summary)| index.add(&summary))
    }

    /// Adds `block` if there is one, and then the end record if `ends_frame` is set.
    pub(super) fn put(&mut self, mut block: Option<Block>, ends_frame: bool) -> Result<(), Error> {
        // `finish_with` copies its block, so it is given only a block that might become a short frame.
        if let Some(frame) = &mut self.frame
            && let Some(block) = block.take_if(|block| !ends_frame || !short::fits(&block.header))
        {
            frame.lay_out(block)?.into_iter().try_for_each(|bytes| self.add(bytes))?;
        }
        if let Some(frame) = self.frame.take_if(|_| ends_frame) {
            let mut ending = Vec::new();
            frame.finish_with(&mut ending, block)?;
            self.add(ending)?;
        }
        Ok(())
    }

    fn add(&mut self, bytes: Vec<u8>) -> Result<(), Error> {
        self.parity.iter_mut().try_for_each(|parity| parity.write_all(&bytes))?;
        self.ready.push_back(Cursor::new(bytes));
        Ok(())
    }

    /// Makes the next bytes ready, and says whether there are any.
    pub(super) fn fill(&mut self) -> Result<bool, Error> {
        while self.ready.is_empty() && self.is_finished() {
            let mut bytes = Vec::new();
            self.sections
                .iter_mut()
                .try_for_each(|sections| sections.take(STEP_BYTES).read_to_end(&mut bytes).map(drop))?;
            if !bytes.is_empty() {
                self.add(bytes)?;
            } else if let Some(index) = self.index.take() {
                self.sections = Some(Box::new(index.finish()?));
            } else if let Some(parity) = self.parity.take() {
                self.sections = Some(Box::new(parity.finish()?));
            } else {
                break;
            }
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
