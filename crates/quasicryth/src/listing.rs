use std::io::{Read, Seek};

use crate::archive::Archive;
use crate::part::Part;
use crate::{Error, Method};

/// What an archive's headers say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The length of the archive, with any padding.
    pub archive_bytes: u64,
    /// The length of its contents.
    pub original_bytes: u64,
    /// How many archives were joined to make it.
    pub frames: u64,
    /// How many of those are in the QM56 format. Each is one block, of no [`Method`].
    pub qm56_frames: u64,
    /// The number of blocks.
    pub blocks: u64,
    /// The methods that any block uses, in order.
    pub methods: Vec<Method>,
    /// The least [`memory_limit`](crate::Options::memory_limit) with which it can be decompressed. QM56 may
    /// need more than its header shows.
    pub memory_bytes: u64,
}

/// Reads the headers of an archive, from the present position of `input`, and decodes nothing.
///
/// It only ever seeks forwards, with [`Seek::seek_relative`].
///
/// ```
/// let archive = quasicryth::compress(b"some text")?;
/// let listing = quasicryth::list(std::io::Cursor::new(archive))?;
/// assert_eq!((listing.original_bytes, listing.blocks), (9, 1));
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If the archive is truncated, has a damaged header or is followed by anything but zeros.
pub fn list(input: impl Read + Seek) -> Result<Listing, Error> {
    let (mut archive, mut listing) = (Archive::new(input), Listing::default());
    while let Some((part, _)) = archive.skip_part()? {
        listing.original_bytes = listing.original_bytes.saturating_add(part.original_len());
        listing.memory_bytes = listing.memory_bytes.max(part.memory()?);
        listing.blocks += 1;
        match part {
            Part::Block(header) => {
                let method = Method::of(&header)?;
                if let Err(at) = listing.methods.binary_search(&method) {
                    listing.methods.insert(at, method);
                }
            }
            Part::Qm56(..) => listing.qm56_frames += 1,
        }
    }
    Ok(Listing { archive_bytes: archive.input.position, frames: archive.frames, ..listing })
}
