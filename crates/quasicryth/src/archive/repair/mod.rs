//! Mending an archive with its parity. `qc-parity` restores each protected stretch, and this module joins the
//! stretches with the unprotected bytes around them.

mod gap;
mod restored;

use std::io::{self, BufReader, Read, Seek, Write};
use std::ops::Range;

use qc_parity::Extent;

pub(super) use self::restored::Restored;
use crate::{Error, Options};

/// What [`repair`] found and did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// Whether the archive that was written has no damage left.
    pub is_whole: bool,
    /// Whether anything was mended. If not, the output is a copy of the input.
    pub is_changed: bool,
    /// Whether any parity was found.
    pub has_parity: bool,
    /// The ranges of the output that were rebuilt, in order. Parity rebuilds whole shards, so a range is
    /// usually longer than the damage in it.
    pub rebuilt: Vec<Range<u64>>,
    /// The bytes of the input that were left out, since they were damaged or had been inserted.
    pub discarded_bytes: u64,
}

/// Mends a damaged archive with its [parity](Options::protect), and writes the mended archive to `output`.
/// Bytes may have been changed, dropped, inserted or cut off anywhere. The archive runs from the present
/// position of `input` to its end.
///
/// **Check [`Repair::is_whole`].** If it is false, the parts that could not be mended were written as they
/// were found, and [`recover`](crate::recover) can extract the intact blocks. Blocks are decoded only to
/// check the parts that have no parity.
///
/// ```
/// use quasicryth::Options;
///
/// let archive = quasicryth::compress_with(b"some text", &Options::new().protect(3))?;
/// let (mut damaged, mut repaired) = (archive.clone(), Vec::new());
/// damaged[0] ^= 1;
/// let repair = quasicryth::repair(std::io::Cursor::new(damaged), &mut repaired, &Options::new())?;
/// assert!(repair.is_whole && repaired == archive);
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If `input` or `output` fails, a limit would be exceeded, or a part with no parity lacks its dictionary.
pub fn repair(
    mut input: impl Read + Seek,
    mut output: impl Write,
    options: &Options,
) -> Result<Repair, Error> {
    const BUFFER_BYTES: usize = 128 << 10;
    let mut restored = Restored::of(&mut input, options)?;
    let mut is_whole = restored.is_whole;
    for gap in &restored.unprotected {
        is_whole = is_whole && gap::is_intact(&mut input, gap.clone(), options)?;
    }
    io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, restored.reader(input)), &mut output)?;
    output.flush()?;
    Ok(report(&restored, is_whole))
}

fn report(restored: &Restored, is_whole: bool) -> Repair {
    let (mut rebuilt, mut position, mut kept_bytes) = (Vec::<Range<u64>>::new(), 0, 0);
    for extent in &restored.extents {
        let end = position + (extent.range().end - extent.range().start);
        match (extent, rebuilt.last_mut()) {
            (Extent::Input(_), _) => kept_bytes += end - position,
            (Extent::Patch(_), Some(last)) if last.end == position => last.end = end,
            (Extent::Patch(_), _) => rebuilt.push(position..end),
        }
        position = end;
    }
    let discarded_bytes = (restored.bounds.end - restored.bounds.start).saturating_sub(kept_bytes);
    Repair {
        is_whole,
        is_changed: restored.is_changed(),
        has_parity: restored.has_parity,
        rebuilt,
        discarded_bytes,
    }
}
