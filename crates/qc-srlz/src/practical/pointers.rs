//! Codes and validates pointers. A pointer is an LZ match in several dimensions: a box whose sites equal
//! those a fixed distance back.

use super::coder::Coder;
use super::numbers::{Field, Numbers};
use crate::error::zeroed;
use crate::region::Region;
use crate::{Error, Shape};

#[derive(Clone, Copy, Default)]
pub(super) struct Pointer {
    /// The index of the box's first site, and of the earlier site that it equals.
    pub(super) start: u32,
    pub(super) source: u32,
    pub(super) extent: [u32; crate::shape::AXES],
}

/// Codes `pointers`, which are sorted by start. A decoder passes none. Returns each site's copy distance,
/// with 0 for a site that is not copied, or an empty vector if there are no pointers.
pub(super) fn code(
    coder: &mut impl Coder,
    numbers: &mut Numbers,
    pointers: &[Pointer],
    shape: &Shape,
) -> Result<Vec<u32>, Error> {
    let count = numbers.code(coder, Field::Header, pointers.len() as u32) as usize;
    let mut distances: Vec<u32> = zeroed(if count == 0 { 0 } else { shape.sites() })?;
    let mut start: u32 = 0;
    for at in 0..count {
        let pointer = pointers.get(at).copied().unwrap_or_default();
        start = start.saturating_add(numbers.code(coder, Field::CopyGap, pointer.start.wrapping_sub(start)));
        let source = numbers.code(coder, Field::CopySource, pointer.source);
        let extent = std::array::from_fn(|axis| {
            numbers.code(coder, Field::CopyExtent(axis), pointer.extent[axis]) as usize
        });
        let region = Region { origin: shape.point(start as usize), extent };
        if source >= start
            || start as usize >= shape.sites()
            || extent.contains(&0)
            || !region.is_within(shape)
        {
            return Err(Error::Malformed("points outside the array"));
        }
        for row in region.rows(shape) {
            if distances[row.clone()].iter().any(|&distance| distance != 0) {
                return Err(Error::Malformed("copies to a site twice"));
            }
            distances[row].fill(start - source);
        }
    }
    Ok(distances)
}
