//! Any data comes back under any options, and neither SIMD nor the size of writes changes the archive.

#![no_main]

use std::io::Write;

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use quasicryth::qm56::{self, TilingMode};
use quasicryth::{Dtype, Encoder, Method, Options};

const MAX_DATA_BYTES: usize = 6 << 10;

#[derive(Arbitrary, Debug)]
struct Case<'input> {
    format: Format,
    pieces: Vec<Piece<'input>>,
}

#[derive(Arbitrary, Debug)]
enum Format {
    Native { level: u8, method: Option<u8>, block_size: Option<u16>, array: Option<Array>, write_size: u8 },
    Qm56 { mode: u8 },
}

#[derive(Arbitrary, Debug)]
struct Array {
    dtype: u8,
    sides: [u8; 3],
}

/// Ways to the long and regular inputs that mutation alone seldom finds.
#[derive(Arbitrary, Debug)]
enum Piece<'input> {
    Plain(&'input [u8]),
    Repeated(&'input [u8], u8),
    Utf16(&'input str, bool),
    Spelled { values: &'input [u8], letters: u8, width: u8, has_return: bool },
}

fn pick<T: Copy>(choices: &[T], number: u8) -> T {
    choices[usize::from(number) % choices.len()]
}

impl Piece<'_> {
    fn bytes(&self) -> Vec<u8> {
        const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        match *self {
            Self::Plain(bytes) => bytes.to_vec(),
            Self::Repeated(bytes, times) => bytes.repeat(times.into()),
            Self::Utf16(text, is_big) => text
                .encode_utf16()
                .flat_map(if is_big { u16::to_be_bytes } else { u16::to_le_bytes })
                .collect(),
            Self::Spelled { values, letters, width, has_return } => {
                let letters = pick(&[BASE64, b"ACGT", b"0123456789abcdef"], letters);
                let text: Vec<u8> = values.repeat(4).into_iter().map(|value| pick(letters, value)).collect();
                let ending: &[u8] = if has_return { b"\r\n" } else { b"\n" };
                text.chunks(usize::from(width) + 1).flat_map(|line| [line, ending].concat()).collect()
            }
        }
    }
}

impl Array {
    /// Cuts `data` to a whole number of layers, and describes it.
    fn describe(&self, data: &mut Vec<u8>, options: Options) -> Options {
        let integers = [(Dtype::I8, 1), (Dtype::U16Be, 2), (Dtype::I32Le, 4), (Dtype::U64Be, 8)];
        let floats = [(Dtype::F16Le, 2), (Dtype::F32Be, 4), (Dtype::F64Le, 8)];
        let (dtype, bytes) = pick(&[&integers[..], &floats].concat(), self.dtype);
        let sides = self.sides.map(|side| u64::from(side % 16) + 1);
        let layer_bytes = bytes * sides.iter().product::<u64>();
        let layers = data.len() as u64 / layer_bytes;
        data.truncate((layers * layer_bytes) as usize);
        options.array(&[&[layers], &sides[..]].concat(), dtype)
    }
}

fn check(data: &[u8], options: &Options, write_size: usize) {
    let mut encoder = Encoder::with_options(Vec::new(), &options.clone().simd(false)).expect("valid options");
    data.chunks(write_size).for_each(|chunk| encoder.write_all(chunk).expect("a vector takes it"));
    assert!(encoder.finish().expect("it finishes") == quasicryth_fuzz::round_trip(data, options));
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    let mut data: Vec<u8> = case.pieces.iter().flat_map(Piece::bytes).take(MAX_DATA_BYTES).collect();
    match case.format {
        Format::Native { level, method, block_size, array, write_size } => {
            let mut options = Options::new().threads(1).level(level % 10);
            if let Some(method) = method {
                options = options.method(pick(Method::EVERY, method));
            }
            if let Some(bytes) = block_size {
                options = options.block_size(Options::BLOCK_SIZES.start() + usize::from(bytes));
            }
            if let Some(array) = array {
                options = array.describe(&mut data, options);
            }
            check(&data, &options, usize::from(write_size) + 1);
        }
        Format::Qm56 { mode } => {
            let archive = qm56::compress(&data, pick(TilingMode::EVERY, mode)).expect("any bytes compress");
            assert!(quasicryth::decompress(&archive).expect("our archives open") == data);
        }
    }
});
