//! Byte predictors that drive the range coder.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_ac::{BytePredictor, decode_bytes, encode_bytes};

/// Rotates its weights by each byte, so decoding goes wrong unless it sees the same updates.
#[derive(Clone)]
struct Rotating {
    weights: [u32; 256],
    updates_left: usize,
}

impl BytePredictor for Rotating {
    type Error = &'static str;

    fn predict(&mut self) -> [u32; 256] {
        self.weights
    }

    fn update(&mut self, byte: u8) -> Result<(), Self::Error> {
        self.weights.rotate_left(byte.into());
        self.updates_left = self.updates_left.checked_sub(1).ok_or("no updates left")?;
        Ok(())
    }
}

fn rotating(weights: [u32; 256]) -> Rotating {
    Rotating { weights, updates_left: usize::MAX }
}

fn weights() -> impl Strategy<Value = [u32; 256]> {
    let mixed = vec(prop_oneof![Just(0), Just(u32::MAX), 0..9_u32, any::<u32>()], 256);
    prop_oneof![Just([0; 256]), Just([u32::MAX; 256]), mixed.prop_map(|weights| weights.try_into().unwrap())]
}

proptest! {
    #[test]
    fn any_weights_round_trip(weights in weights(), bytes in vec(any::<u8>(), 0..200)) {
        let code = encode_bytes(&mut rotating(weights), &bytes).unwrap();
        let mut decoded = vec![0; bytes.len()];
        decode_bytes(&mut rotating(weights), &code, &mut decoded).unwrap();
        prop_assert_eq!(decoded, bytes);
    }

    #[test]
    fn any_code_decodes(weights in weights(), code in vec(prop_oneof![any::<u8>(), Just(0xFF)], 0..40)) {
        prop_assert_eq!(decode_bytes(&mut rotating(weights), &code, &mut [0; 60]), Ok(()));
    }
}

#[test]
fn a_byte_costs_its_information_content() {
    // The weight of byte 0, the weight of byte 255, and the bits that byte 0 should take.
    for (first, last, bits) in [(1, 3, 2), (1 << 30, 1 << 30, 1), (0, 1, 24), (0, 0, 8)] {
        let mut weights = [0; 256];
        (weights[0], weights[255]) = (first, last);
        // The encoder trims trailing zeros, so the input ends with a byte whose interval is not at 0.
        let bytes = [vec![0; 800], vec![255]].concat();
        let len = encode_bytes(&mut rotating(weights), &bytes).unwrap().len();
        assert!(len.abs_diff(100 * bits) <= 2, "{len} bytes for weights {first} and {last}");
    }
}

#[test]
fn an_error_of_the_predictor_is_returned() {
    let mut predictor = Rotating { weights: [1; 256], updates_left: 2 };
    assert_eq!(encode_bytes(&mut predictor.clone(), b"abc"), Err("no updates left"));
    let object: &mut dyn BytePredictor<Error = &'static str> = &mut predictor;
    assert_eq!(decode_bytes(object, b"abc", &mut [0; 3]), Err("no updates left"));
}
