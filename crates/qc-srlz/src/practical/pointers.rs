//! Codes and validates pointers. A pointer is an LZ match in several dimensions: a box whose sites equal
//! those a fixed distance back.

use qc_ac::memory::zeroed;

use super::coder::Coder;
use super::numbers::{Field, Numbers};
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
        check(start, source, region, shape)?;
        for row in region.rows(shape) {
            if distances[row.clone()].iter().any(|&distance| distance != 0) {
                return Err(Error::Malformed("has a pointer whose box overlaps an earlier one"));
            }
            distances[row].fill(start - source);
        }
    }
    Ok(distances)
}

/// Checks that a pointer's box lies in the array and copies from earlier sites.
fn check(start: u32, source: u32, region: Region, shape: &Shape) -> Result<(), Error> {
    let fault = if start as usize >= shape.sites() {
        "has a pointer whose start is not below the number of sites"
    } else if source >= start {
        "has a pointer whose source is not before its start"
    } else if region.extent.contains(&0) {
        "has a pointer with an extent of 0"
    } else if !region.is_within(shape) {
        "has a pointer whose extent passes the edge of the array"
    } else {
        return Ok(());
    };
    Err(Error::Malformed(fault))
}

#[cfg(test)]
mod tests {
    use qc_ac::RangeDecoder;

    use super::*;
    use crate::practical::coder::CostingEncoder;

    #[test]
    fn each_invalid_pointer_is_reported_by_its_field() {
        let shape = Shape::new(&[10]).unwrap();
        let pointer = |start, source, len| Pointer { start, source, extent: [1, 1, 1, len] };
        for (pointers, fault) in [
            (&[pointer(10, 0, 1)][..], "start is not below the number of sites"),
            (&[pointer(4, 4, 1)], "source is not before its start"),
            (&[pointer(4, 0, 0)], "extent of 0"),
            (&[pointer(4, 0, 7)], "extent passes the edge"),
            (&[pointer(4, 0, 3), pointer(6, 0, 1)], "overlaps an earlier one"),
        ] {
            // The encoder writes a pointer before it checks it, so this leaves a damaged code.
            let (mut encoder, numbers) = (CostingEncoder::new(Vec::new()), || Numbers::new(1024).unwrap());
            assert!(code(&mut encoder, &mut numbers(), pointers, &shape).is_err());
            let bytes = encoder.encoder.finish();
            let error = code(&mut RangeDecoder::new(&bytes), &mut numbers(), &[], &shape).unwrap_err();
            assert!(matches!(error, Error::Malformed(text) if text.contains(fault)), "{error}");
        }
    }
}
