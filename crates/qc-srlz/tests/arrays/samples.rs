use proptest::collection::vec;
use proptest::prelude::*;
use qc_srlz::Shape;

pub(crate) fn shape(sides: &[usize]) -> Shape {
    Shape::new(sides).unwrap()
}

pub(crate) fn noise(seed: u64) -> u32 {
    let mixed = (seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as u32
}

/// Every point of a box, in lexicographic order.
pub(crate) fn points(sides: &[usize]) -> Vec<Vec<usize>> {
    sides.iter().fold(vec![vec![]], |points, &side| {
        points.iter().flat_map(|point| (0..side).map(move |at| [&point[..], &[at]].concat())).collect()
    })
}

/// An array of one to four axes, with symbols below the number given, from constant through periodic to random.
pub(crate) fn array() -> impl Strategy<Value = (Shape, Vec<u32>, u64)> {
    let sides =
        prop_oneof![vec(0..400_usize, 1), vec(0..40_usize, 2), vec(1..12_usize, 3), vec(1..6_usize, 4)];
    let alphabet = prop_oneof![1..5_u64, Just(256), Just(1 << 32)];
    (sides, alphabet, 1..12_usize, 0..4_u32, any::<u32>()).prop_map(
        |(sides, alphabet, period, rarity, seed)| {
            let symbol = |(index, point): (u64, &Vec<usize>)| {
                let is_stray = noise(index ^ u64::from(seed) << 20).is_multiple_of(1 << (4 * rarity));
                let phase = point.iter().fold(0, |phase, at| phase * period + at % period) as u64;
                (u64::from(noise(u64::from(seed) + if is_stray { 99_999 + index } else { phase })) % alphabet)
                    as u32
            };
            (shape(&sides), (0..).zip(&points(&sides)).map(symbol).collect(), alphabet)
        },
    )
}
