use proptest::collection::vec;
use proptest::prelude::*;
use qc_srlz::{Bits, Error, FixedBlockCode, GrowingEncoder, SequentialCode};

use crate::samples::{array, noise, points, shape};

fn begins(whole: &Bits, part: &Bits) -> bool {
    whole.iter().take(part.len()).eq(part.iter())
}

proptest! {
    #[test]
    fn both_codes_come_back((shape, symbols, alphabet) in array(), threshold in 0.01..=1.0) {
        let code = SequentialCode::new(alphabet, threshold).unwrap();
        prop_assert_eq!(&code.decode(code.encode(&symbols, shape).unwrap().as_bytes(), shape).unwrap(), &symbols);
        let code = FixedBlockCode::new(alphabet).unwrap();
        prop_assert_eq!(&code.decode(code.encode(&symbols, shape).unwrap().as_bytes(), shape).unwrap(), &symbols);
    }

    #[test]
    fn any_bytes_give_an_error_or_symbols_of_the_alphabet((shape, _, alphabet) in array(), bytes in vec(prop_oneof![Just(0), any::<u8>()], 0..500)) {
        let sequential = SequentialCode::new(alphabet, 0.3).unwrap().decode(&bytes, shape);
        for symbols in [sequential, FixedBlockCode::new(alphabet).unwrap().decode(&bytes, shape)].into_iter().flatten() {
            prop_assert!(symbols.len() == shape.sites() && symbols.iter().all(|&symbol| u64::from(symbol) < alphabet));
        }
    }

    #[test]
    fn a_growing_cube_only_adds_to_its_code(axes in 1..=4_usize, odds in 2..30_u32, threshold in 0.01..=1.0) {
        let side = [200, 30, 10, 6][axes - 1];
        let symbol = |point: &Vec<usize>| noise(point.iter().fold(0, |key, &at| key * 256 + at as u64)).is_multiple_of(odds);
        let (code, cube) = (SequentialCode::new(2, threshold).unwrap(), points(&vec![side; axes]));
        let whole = code.encode(&cube.iter().map(symbol).collect::<Vec<_>>(), shape(&vec![side; axes])).unwrap();
        let mut encoder = GrowingEncoder::new(code, axes).unwrap();
        for grown in 0..side {
            let before = encoder.code().clone();
            let shell: Vec<bool> = cube.iter().filter(|point| point.iter().max() == Some(&grown)).map(symbol).collect();
            encoder.grow(&shell).unwrap();
            prop_assert!(!encoder.code().is_empty() && begins(encoder.code(), &before) && begins(&whole, encoder.code()));
        }
        prop_assert_eq!(encoder.finish(), whole);
    }
}

#[test]
fn constant_striped_and_thin_arrays_do_not_blow_up() {
    let code = SequentialCode::new(2, 0.5).unwrap();
    for sides in [&[1, 10_000_000][..], &[1_000_000, 1], &[1500, 1500], &[100, 100, 100], &[2, 1, 500_000]] {
        let (shape, width) = (shape(sides), sides[sides.len() - 1]);
        for stripes in [0, 1] {
            let symbols: Vec<u32> =
                (0..shape.sites()).map(|index| noise((index / width) as u64) & stripes).collect();
            let bits = code.encode(&symbols, shape).unwrap();
            assert!(
                bits.len() < 3 * symbols.len() && code.decode(bits.as_bytes(), shape).unwrap() == symbols,
                "{sides:?}"
            );
        }
    }
}

#[test]
fn the_fixed_side_is_the_papers() {
    let side = |alphabet, sides: &[usize]| FixedBlockCode::new(alphabet).unwrap().side(shape(sides));
    assert_eq!(
        [side(2, &[256, 256]), side(2, &[255, 255]), side(4, &[1024]), side(256, &[3, 3])],
        [4, 3, 5, 1]
    );
}

#[test]
fn invalid_symbols_and_short_shells_are_refused() {
    let code = SequentialCode::new(2, 0.5).unwrap();
    assert_eq!(code.encode(&[2_u8], shape(&[1])), Err(Error::Symbol(2)));
    assert_eq!(
        GrowingEncoder::new(code, 2).unwrap().grow(&[0_u8; 3]),
        Err(Error::Length { expected: 1, found: 3 })
    );
}
