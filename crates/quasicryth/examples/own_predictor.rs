//! Drives the range coder with a predictor of your own: `cargo run -p quasicryth --example own_predictor`.
//!
//! The input is fixed-width records that change little from one to the next. A predictor that knows the width
//! beats PPM, which sees only the preceding bytes. Both go through the same trait, `qc_ac::BytePredictor`.

use std::convert::Infallible;
use std::error::Error;

use qc_ac::{BytePredictor, decode_bytes, encode_bytes};

const RECORD_LEN: usize = 48;
const RECORDS: usize = 500;

/// Predicts that a byte repeats the one in the same column of the previous record.
struct ColumnPredictor {
    previous: [u8; RECORD_LEN],
    column: usize,
    /// How often each column has repeated and changed. Both start at 1.
    repeats: [u16; RECORD_LEN],
    changes: [u16; RECORD_LEN],
}

impl ColumnPredictor {
    fn new() -> Self {
        Self { previous: [0; RECORD_LEN], column: 0, repeats: [1; RECORD_LEN], changes: [1; RECORD_LEN] }
    }
}

impl BytePredictor for ColumnPredictor {
    type Error = Infallible;

    fn predict(&mut self) -> [u32; 256] {
        // A change is spread over the 255 other values, so a repeat is scaled by 255 to match.
        let mut weights = [self.changes[self.column].into(); 256];
        weights[usize::from(self.previous[self.column])] = 255 * u32::from(self.repeats[self.column]);
        weights
    }

    fn update(&mut self, byte: u8) -> Result<(), Infallible> {
        let counts = if byte == self.previous[self.column] { &mut self.repeats } else { &mut self.changes };
        counts[self.column] = counts[self.column].saturating_add(1);
        self.previous[self.column] = byte;
        self.column = (self.column + 1) % RECORD_LEN;
        Ok(())
    }
}

/// Made-up sensor readings: in each record, about one byte in ten takes a new random value.
fn records() -> Vec<u8> {
    let mut state = 1_u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 56) as u8
    };
    let mut bytes: Vec<u8> = (0..RECORD_LEN).map(|_| random()).collect();
    for above in 0..(RECORDS - 1) * RECORD_LEN {
        bytes.push(if random() < 26 { random() } else { bytes[above] });
    }
    bytes
}

fn main() -> Result<(), Box<dyn Error>> {
    let input = records();
    let code = encode_bytes(&mut ColumnPredictor::new(), &input)?;
    let baseline = encode_bytes(&mut qc_ppm::Predictor::new(&qc_ppm::Config::default())?, &input)?;
    println!("{} bytes: {} with the column predictor, {} with PPM", input.len(), code.len(), baseline.len());

    let mut decoded = vec![0; input.len()];
    decode_bytes(&mut ColumnPredictor::new(), &code, &mut decoded)?;
    if decoded != input {
        return Err("the decoded bytes differ from the input".into());
    }
    if code.len() >= baseline.len() {
        return Err("the column predictor did not beat PPM".into());
    }
    Ok(())
}
