use proptest::prelude::*;
use qc_srlz::{Error, Parse, Shape};

use crate::samples::{array, points, shape};

type Found = (Vec<usize>, usize, usize, Option<usize>);

/// Algorithm 6 to the letter, by scanning: each block's origin, side, lead and source.
fn by_the_paper(symbols: &[u32], sides: &[usize], threshold: f64) -> Vec<Found> {
    let word = |origin: &[usize], side: usize| {
        let extent: Vec<usize> = origin.iter().zip(sides).map(|(at, len)| side.min(len - at)).collect();
        let index = |step: &Vec<usize>| {
            (0..sides.len()).fold(0, |index, axis| index * sides[axis] + origin[axis] + step[axis])
        };
        (points(&extent).iter().map(|step| symbols[index(step)]).collect::<Vec<u32>>(), extent)
    };
    let (mut found, mut leads, mut parsed, mut side) = (Vec::<Found>::new(), Vec::<Vec<_>>::new(), 0, 1);
    while !symbols.is_empty() && parsed < *sides.iter().max().unwrap() {
        let words: Vec<_> =
            found.iter().filter(|block| block.1 == side).map(|block| word(&block.0, side)).collect();
        let recurring =
            words.iter().filter(|word| words.iter().filter(|other| other == word).count() > 1).count();
        side += usize::from(recurring > 0 && recurring as f64 >= threshold * words.len() as f64);
        let grid: Vec<usize> = sides.iter().map(|len| len.div_ceil(side)).collect();
        for place in points(&grid).into_iter().filter(|place| place.iter().max() == Some(&(parsed / side))) {
            let origin: Vec<usize> = place.iter().map(|at| at * side).collect();
            let longest = word(&origin, side).1.into_iter().max().unwrap();
            let own: Vec<_> = (1..=longest).map(|lead| word(&origin, lead)).collect();
            let first =
                |lead: usize| leads.iter().position(|earlier| earlier.get(lead - 1) == Some(&own[lead - 1]));
            let (lead, source) =
                (1..=longest).rev().find_map(|lead| Some((lead, Some(first(lead)?)))).unwrap_or((0, None));
            found.push((origin, side, lead, source));
            leads.push(own);
        }
        parsed = parsed / side * side + side;
    }
    found
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn the_index_finds_what_a_scan_does((shape, symbols, _) in array(), eighths in 1..=8_u8) {
        let threshold = f64::from(eighths) / 8.0;
        let parse = Parse::new(&symbols, shape, threshold).unwrap();
        let found: Vec<Found> = parse.map(|block| (block.origin().to_vec(), block.side, block.lead, block.source)).collect();
        prop_assert_eq!(found, by_the_paper(&symbols, shape.sides(), threshold));
    }
}

#[test]
fn what_does_not_fit_is_refused() {
    assert_eq!(
        Parse::new(&[0_u8; 5], shape(&[2, 3]), 0.5).err(),
        Some(Error::Length { expected: 6, found: 5 })
    );
    for threshold in [0.0, -1.0, 1.1, f64::NAN] {
        assert!(Parse::new(&[0_u8], shape(&[1]), threshold).is_err());
    }
    assert_eq!(
        [&[][..], &[1; 5], &[1 << 16; 2]].map(|sides| Shape::new(sides).err()),
        [Error::Axes(0), Error::Axes(5), Error::TooLarge].map(Some)
    );
    assert_eq!(Parse::new(&[0_u8; 0], shape(&[usize::MAX, 0, usize::MAX]), 0.5).unwrap().count(), 0);
}
