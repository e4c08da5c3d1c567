use std::io::{self, Write};

use crate::block::Form;
use crate::end::{END_TAG, Totals};
use crate::magic::VERSION;
use crate::{Block, BlockHeader, Error, MAGIC, short};

/// Writes one frame, front to back. It keeps the index, about a dozen bytes a block, until the end.
#[derive(Debug, Default)]
pub struct FrameWriter {
    started: bool,
    totals: Totals,
    index: Vec<u8>,
}

impl FrameWriter {
    /// A writer that has written nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes `block` as the next of the frame, setting its offset.
    ///
    /// # Errors
    /// If `output` fails, or the block is empty or beyond the format's limits.
    pub fn write_block(&mut self, mut output: impl Write, block: Block) -> io::Result<()> {
        let [header, payload] = self.lay_out(block)?;
        output.write_all(&header)?;
        output.write_all(&payload)
    }

    /// The bytes that [`write_block`](Self::write_block) would write, without a copy of the payload.
    ///
    /// # Errors
    /// If the block is empty or beyond the format's limits.
    #[doc(hidden)]
    pub fn lay_out(&mut self, mut block: Block) -> io::Result<[Vec<u8>; 2]> {
        (block.header.offset, block.header.payload_len) = (self.totals.original_len, block.payload.len());
        if block.header.is_short() {
            block.header.form = Form::Long;
        }
        let entry = block.header.check().map_err(Error::Field).and_then(|()| self.totals.add(&block.header));
        self.index.extend(
            entry.map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error.without_values()))?,
        );
        Ok([[self.opening(), block.header.to_bytes()].concat(), block.payload])
    }

    /// Counts a block that is already in the output, so that this writer can finish a frame that another
    /// writer began.
    ///
    /// # Errors
    /// If it is a piece that does not fit the block before it.
    #[doc(hidden)]
    pub fn adopt(&mut self, header: &BlockHeader) -> Result<(), Error> {
        self.started = true;
        self.totals.add(header).map(|entry| self.index.extend(entry))
    }

    /// Writes `last`, if there is one, and ends the frame. If no block has been written before and `last`
    /// fits, the frame is written as a short frame.
    ///
    /// # Errors
    /// As for [`write_block`](Self::write_block).
    pub fn finish_with(mut self, mut output: impl Write, last: Option<Block>) -> io::Result<()> {
        match last {
            None if !self.started => short::write(output, &BlockHeader::stored(&[]), &[]),
            Some(block) if !self.started && short::fits(&block.header) => {
                let mut frame = Vec::with_capacity(short::header_len(&block.header) + block.payload.len());
                short::write(&mut frame, &block.header, &block.payload)?;
                output.write_all(&frame)
            }
            _ => {
                last.into_iter().try_for_each(|block| self.write_block(&mut output, block))?;
                self.finish(output)
            }
        }
    }

    /// Writes the end record, without which the frame reads as truncated.
    ///
    /// # Errors
    /// If `output` fails.
    pub fn finish(mut self, mut output: impl Write) -> io::Result<()> {
        self.index.extend(self.totals.close_block());
        self.index.truncate(self.totals.index().0 as usize);
        output.write_all(&[self.opening(), vec![END_TAG], self.index, self.totals.tail()].concat())
    }

    fn opening(&mut self) -> Vec<u8> {
        if std::mem::replace(&mut self.started, true) {
            Vec::new()
        } else {
            [&MAGIC[..], &[VERSION]].concat()
        }
    }
}
