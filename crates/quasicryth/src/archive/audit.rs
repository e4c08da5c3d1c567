//! Checking sections as a reader passes them.

use std::collections::HashSet;
use std::io::Read;

use qc_format::{BlockHeader, Place, sections};

use super::sections::BlockKey;
use crate::Error;

/// It keeps a key for each block.
#[derive(Default)]
pub(super) struct Audit {
    earlier: HashSet<BlockKey>,
    /// It may get more pieces.
    latest: Option<Place>,
}

impl Audit {
    pub(super) fn add(&mut self, header: &BlockHeader) {
        match &mut self.latest {
            // The reader of the frame has checked that it fits.
            Some(place) if header.is_later_piece() => _ = place.add_piece(header),
            latest => {
                self.earlier.extend(latest.replace(Place::of(header, 0)).as_ref().and_then(BlockKey::of))
            }
        }
    }

    /// Reads and checks the next section of a frame that has so many bytes `left`, or else its trailer.
    pub(super) fn check_next(
        &self,
        header: sections::Header,
        left: u64,
        mut input: impl Read,
    ) -> Result<(), Error> {
        if left == sections::HEADER_BYTES {
            let mut trailer = [0; sections::HEADER_BYTES as usize];
            input.read_exact(&mut trailer).map_err(|error| Error::from_format(error.into()))?;
            let is_sound = trailer[..] == header.trailer();
            return is_sound
                .then_some(())
                .ok_or_else(|| Error::damaged("a frame of sections does not end as it begins"));
        }
        let body = sections::read(input, left - sections::HEADER_BYTES).map_err(Error::from_format)?;
        let is_known = |key: BlockKey| {
            self.earlier.contains(&key) || self.latest.as_ref().and_then(BlockKey::of) == Some(key)
        };
        if header.kind == sections::SEARCH_INDEX && !BlockKey::take(&mut &body[..]).is_some_and(is_known) {
            return Err(Error::damaged("the search index belongs to other blocks"));
        }
        Ok(())
    }
}
