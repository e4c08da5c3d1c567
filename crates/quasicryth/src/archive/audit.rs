//! Checking the search index and the parity while an archive is read from front to back.

use std::io::Read;

use crc32fast::Hasher;
use qc_format::{BlockHeader, Place, sections};
use qc_parity::Description;

use super::index;
use super::sections::BlockKey;
use crate::Error;

/// What must be remembered to check later sections: a key for each block, and a CRC for each frame.
#[derive(Default)]
pub(super) struct Audit {
    /// The keys of the blocks before the latest, in order.
    earlier: Vec<BlockKey>,
    /// The latest block. Its key is not final, since more pieces may follow.
    latest: Option<Place>,
    /// The keys of the sections that have been read of the current index.
    indexed: Vec<BlockKey>,
    /// The position of each frame, and the CRC of all the bytes before it.
    frames: Vec<(u64, u32)>,
}

impl Audit {
    pub(super) fn add(&mut self, header: &BlockHeader) {
        match &mut self.latest {
            // `FrameReader` has already checked that the piece fits the block.
            Some(place) if header.is_later_piece() => _ = place.add_piece(header),
            latest => {
                self.earlier.extend(latest.replace(Place::of(header, 0)).as_ref().and_then(BlockKey::of))
            }
        }
    }

    pub(super) fn add_frame(&mut self, position: u64, earlier_crc: u32) {
        self.frames.push((position, earlier_crc));
    }

    /// Reads and checks the next section of a frame that has `left` bytes unread. If only the trailer is
    /// left, checks the trailer.
    pub(super) fn check_next(
        &mut self,
        header: sections::Header,
        left: u64,
        mut input: impl Read,
    ) -> Result<(), Error> {
        if left == sections::HEADER_BYTES {
            let mut trailer = [0; sections::HEADER_BYTES as usize];
            input.read_exact(&mut trailer).map_err(|error| Error::from_format(error.into()))?;
            if trailer[..] != header.trailer() {
                return Err(Error::damaged("a frame of sections does not end as it begins"));
            }
            return self.end_index();
        }
        let body = sections::read(input, left - sections::HEADER_BYTES).map_err(Error::from_format)?;
        match header.kind {
            sections::SEARCH_INDEX => self.add_indexed(&body),
            sections::PARITY => self.check_parity(header, header.frame_len() - left, &body),
            _ => Ok(()),
        }
    }

    fn add_indexed(&mut self, mut body: &[u8]) -> Result<(), Error> {
        let blocks = self.earlier.len() + usize::from(self.latest.is_some());
        let key = BlockKey::take(&mut body).filter(|_| self.indexed.len() < blocks);
        self.indexed.push(key.ok_or_else(index::belongs_elsewhere)?);
        Ok(())
    }

    /// Checks that the sections of the index that has ended, if any, have the keys of the last blocks.
    fn end_index(&mut self) -> Result<(), Error> {
        let is_sound = std::mem::take(&mut self.indexed).split_last().is_none_or(|(&last, earlier)| {
            self.latest.as_ref().and_then(BlockKey::of) == Some(last) && self.earlier.ends_with(earlier)
        });
        is_sound.then_some(()).ok_or_else(index::belongs_elsewhere)
    }

    /// Checks the parity record that has this `body` and lies at `offset` in the latest frame.
    fn check_parity(&self, header: sections::Header, offset: u64, body: &[u8]) -> Result<(), Error> {
        let (description, proper_offset) = Description::of_record(body).map_err(Error::damaged)?;
        if (description.header(), proper_offset) != (header, offset) {
            Err(Error::damaged("a record of parity is out of place"))
        } else if self.is_protected_by(&description) != Some(true) {
            Err(Error::damaged("the parity does not agree with the bytes before it"))
        } else {
            Ok(())
        }
    }

    /// Whether the bytes before the latest frame have the digest in `description`. `None` if no frame begins
    /// where the protected bytes should begin.
    fn is_protected_by(&self, description: &Description) -> Option<bool> {
        let &(end, crc_at_end) = self.frames.last()?;
        let first =
            self.frames.binary_search_by_key(&end.checked_sub(description.len)?, |&(position, _)| position);
        let mut crc = Hasher::new_with_initial(self.frames[first.ok()?].1);
        crc.combine(&Hasher::new_with_initial_len(description.digest, description.len));
        Some(crc.finalize() == crc_at_end)
    }
}
