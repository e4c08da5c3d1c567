//! Races the C functions against the Rust library, in one process and on one thread: `cargo bench -p qc-c -- FILE...`

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::time::Instant;
use std::{env, fs};

use qc_c as _;
use quasicryth::{Compressor, Decompressor, Options};

const QC_LEVEL: c_int = 1;
const LEVELS: [u8; 3] = [0, 3, 6];
const PASSES: usize = 15;

/// Each file is coded whole, and as so many records of this length.
const RECORD_BYTES: usize = 1000;
const RECORDS: usize = 500;

type Call = unsafe extern "C" fn(*mut c_void, *mut u8, usize, &mut usize, *const u8, usize) -> c_int;

unsafe extern "C" {
    safe fn qc_compressor_new() -> *mut c_void;
    safe fn qc_decompressor_new() -> *mut c_void;
    fn qc_compressor_set(context: *mut c_void, parameter: c_int, value: u64) -> c_int;
    fn qc_compress_with(
        context: *mut c_void,
        output: *mut u8,
        capacity: usize,
        written: &mut usize,
        input: *const u8,
        size: usize,
    ) -> c_int;
    fn qc_decompress_with(
        context: *mut c_void,
        output: *mut u8,
        capacity: usize,
        written: &mut usize,
        input: *const u8,
        size: usize,
    ) -> c_int;
}

/// Codes an input into a vector that is empty and has room.
type Contender<'code> = &'code mut dyn FnMut(&[u8], &mut Vec<u8>);

fn in_c(call: Call, context: *mut c_void) -> impl FnMut(&[u8], &mut Vec<u8>) {
    move |input, output| {
        let mut written = 0;
        // SAFETY: the context is of the call's kind, and the call initialises `written` bytes of the capacity.
        unsafe {
            assert_eq!(
                call(
                    context,
                    output.as_mut_ptr(),
                    output.capacity(),
                    &mut written,
                    input.as_ptr(),
                    input.len()
                ),
                0
            );
            output.set_len(written);
        }
    }
}

/// The second's best time over the first's, and their common outputs. They take turns, so that noise falls on both.
fn race(mut contenders: [Contender<'_>; 2], inputs: &[&[u8]], capacity: usize) -> (f64, Vec<Vec<u8>>) {
    let (mut best, mut results) = ([f64::MAX; 2], [Vec::new(), Vec::new()]);
    let mut outputs: Vec<Vec<u8>> = inputs.iter().map(|_| Vec::with_capacity(capacity)).collect();
    for turn in (0..2 * PASSES).map(|lap| lap % 2) {
        outputs.iter_mut().for_each(Vec::clear);
        let start = Instant::now();
        inputs.iter().zip(&mut outputs).for_each(|(input, output)| contenders[turn](input, output));
        best[turn] = best[turn].min(start.elapsed().as_secs_f64());
        results[turn].clone_from(&outputs);
    }
    assert!(results[0] == results[1]);
    (best[1] / best[0], outputs)
}

/// C's time over Rust's, compressing and decompressing.
fn ratios(level: u8, inputs: &[&[u8]]) -> [f64; 2] {
    let (options, capacity) = (Options::new().level(level).threads(1), 2 * inputs[0].len());
    let (mut compressor, mut decompressor) =
        (Compressor::new(&options).unwrap(), Decompressor::new(&options));
    let context = qc_compressor_new();
    // SAFETY: the context is a compressor.
    assert_eq!(unsafe { qc_compressor_set(context, QC_LEVEL, level.into()) }, 0);
    let mut in_rust = |input: &[u8], output: &mut Vec<u8>| compressor.compress(input, output).unwrap();
    let (compressing, archives) =
        race([&mut in_rust, &mut in_c(qc_compress_with, context)], inputs, capacity);
    let archives: Vec<&[u8]> = archives.iter().map(Vec::as_slice).collect();
    let mut in_rust = |input: &[u8], output: &mut Vec<u8>| decompressor.decompress(input, output).unwrap();
    let (decompressing, decoded) =
        race([&mut in_rust, &mut in_c(qc_decompress_with, qc_decompressor_new())], &archives, capacity);
    assert!(decoded == inputs);
    [compressing, decompressing]
}

fn main() -> std::io::Result<()> {
    let paths = env::args().skip(1).filter(|word| word != "--bench");
    let files = paths.map(fs::read).collect::<Result<Vec<_>, _>>()?;
    println!("| Level | Calls | C's time over Rust's, compressing | Decompressing |\n|---|---|--:|--:|");
    for level in LEVELS {
        for (calls, len) in [("Whole files", usize::MAX), ("Records", RECORD_BYTES)] {
            let each = |file: &Vec<u8>| ratios(level, &file.chunks(len).take(RECORDS).collect::<Vec<_>>());
            let all: Vec<[f64; 2]> = files.iter().map(each).collect();
            let mean =
                |at: usize| (all.iter().map(|pair| pair[at].ln()).sum::<f64>() / all.len() as f64).exp();
            println!("| {level} | {calls} | {:.3} | {:.3} |", mean(0), mean(1));
        }
    }
    Ok(())
}
