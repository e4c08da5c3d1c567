//! Picks sites to measure an array by.

use std::ops::Range;

use crate::Shape;
use crate::shape::AXES;

/// Up to `count` of `sites`, or all of them if there are no more than that. A fixed stride could fall in step
/// with the rows, so the offsets come from the multiples of the golden ratio.
pub(super) fn spread(sites: Range<usize>, count: usize) -> impl Iterator<Item = usize> {
    const GOLDEN: u32 = 0x9E37_79B9;
    let (len, count) = (sites.len() as u64, count.min(sites.len()) as u64);
    (0..count).map(move |number| {
        let (start, end) = (number * len / count, (number + 1) * len / count);
        let fraction = u64::from((number as u32).wrapping_mul(GOLDEN));
        sites.start + (start + (((end - start) * fraction) >> u32::BITS)) as usize
    })
}

/// The `key`s of up to `count` of `items`, in order.
pub(super) fn sorted<T: Copy, K: Ord>(items: &[T], count: usize, key: impl Fn(T) -> K) -> Vec<K> {
    let mut sample: Vec<K> = spread(0..items.len(), count).map(|index| key(items[index])).collect();
    sample.sort_unstable();
    sample
}

/// A slice through the middle of an array, across its first long axis, unless the array is small or has none.
pub(super) fn band(words: &[u64], shape: Shape) -> Option<(Vec<u64>, Shape)> {
    const MIN_ARRAY_SITES: usize = 1 << 18;
    /// The band is one part in this many, and thick enough for most of its sites to have all their neighbours.
    const PARTS: usize = 8;
    const MIN_THICKNESS: usize = 4;
    let is_long = |&axis: &usize| shape.sides[axis] >= PARTS * MIN_THICKNESS;
    let axis = (0..AXES).find(is_long).filter(|_| words.len() >= MIN_ARRAY_SITES)?;
    let (mut sides, stride) = (shape.sides, shape.strides[axis]);
    sides[axis] /= PARTS;
    let start = (shape.sides[axis] - sides[axis]) / 2 * stride;
    let pieces =
        words.chunks(shape.sides[axis] * stride).flat_map(|outer| &outer[start..][..sides[axis] * stride]);
    Some((pieces.copied().collect(), Shape::padded(sides)))
}
