use std::ffi::c_int;

use quasicryth::Dictionary;

use super::calls;
use super::pointers::{Buffer, Out, required};
use crate::compressing::{self, Compressing};
use crate::context::Context;
use crate::direction::LEVEL;

type Compressor = Context<Compressing>;

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_compress(
    output: *mut u8,
    capacity: usize,
    written: Out<'_, usize>,
    input: *const u8,
    size: usize,
    level: c_int,
) -> c_int {
    let (output, input) = (Buffer::whole(output, capacity), Buffer::whole(input, size));
    let mut compressor = Compressor::new();
    let compressor = compressor.set(LEVEL, i64::from(level).cast_unsigned()).map(|()| &mut compressor);
    // SAFETY: the header asks this of the caller.
    unsafe { calls::whole(compressor, output, written, input) }
}

#[unsafe(no_mangle)]
extern "C" fn qc_compress_bound(size: usize) -> usize {
    compressing::bound(size).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn qc_compressor_new() -> Box<Compressor> {
    Box::new(Compressor::new())
}

#[unsafe(no_mangle)]
extern "C" fn qc_compressor_free(compressor: Option<Box<Compressor>>) {
    calls::free(compressor);
}

#[unsafe(no_mangle)]
extern "C" fn qc_compressor_set(compressor: Option<&mut Compressor>, parameter: c_int, value: u64) -> c_int {
    calls::change(compressor, |compressor| compressor.set(parameter, value))
}

#[unsafe(no_mangle)]
extern "C" fn qc_compressor_set_dictionary(
    compressor: Option<&mut Compressor>,
    dictionary: Option<&Dictionary>,
) -> c_int {
    calls::change(compressor, |compressor| compressor.set_dictionary(dictionary))
}

#[unsafe(no_mangle)]
extern "C" fn qc_compressor_reset(compressor: Option<&mut Compressor>) -> c_int {
    calls::reset(compressor)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_compress_with(
    compressor: Option<&mut Compressor>,
    output: *mut u8,
    capacity: usize,
    written: Out<'_, usize>,
    input: *const u8,
    size: usize,
) -> c_int {
    let (output, input) = (Buffer::whole(output, capacity), Buffer::whole(input, size));
    // SAFETY: the header asks this of the caller.
    unsafe { calls::whole(required(compressor, "context"), output, written, input) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_compress_stream(
    compressor: Option<&mut Compressor>,
    output: Option<&mut Buffer>,
    input: Option<&mut Buffer>,
    directive: c_int,
) -> c_int {
    // SAFETY: the header asks this of the caller.
    unsafe { calls::stream(compressor, output, input, directive) }
}
