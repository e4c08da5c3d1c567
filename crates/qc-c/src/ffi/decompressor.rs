use std::ffi::c_int;
use std::io::Cursor;

use quasicryth::{Dictionary, Error};

use super::calls;
use super::pointers::{Buffer, Out, required};
use crate::context::Context;
use crate::decompressing::Decompressing;
use crate::status::{Status, report};

type Decompressor = Context<Decompressing>;

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_decompress(
    output: *mut u8,
    capacity: usize,
    written: Out<'_, usize>,
    input: *const u8,
    size: usize,
) -> c_int {
    // SAFETY: the header puts the same requirements on both functions.
    unsafe { qc_decompress_with(Some(&mut Decompressor::new()), output, capacity, written, input, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_content_size(content_size: Out<'_, u64>, input: *const u8, size: usize) -> c_int {
    report(|| {
        let content_size = required(content_size, "content_size")?.write(0);
        // SAFETY: the header asks this of the caller.
        let archive = unsafe { Buffer::whole(input, size).bytes("input") }?;
        let (listing, ending) = quasicryth::list_partly(Cursor::new(archive), None);
        if matches!(ending, Ok(()) | Err(Error::TrailingBytes { .. })) {
            *content_size = listing.original_bytes;
        }
        Ok(ending.map(|()| Status::Ok)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn qc_decompressor_new() -> Box<Decompressor> {
    Box::new(Decompressor::new())
}

#[unsafe(no_mangle)]
extern "C" fn qc_decompressor_free(decompressor: Option<Box<Decompressor>>) {
    calls::free(decompressor);
}

#[unsafe(no_mangle)]
extern "C" fn qc_decompressor_set(
    decompressor: Option<&mut Decompressor>,
    parameter: c_int,
    value: u64,
) -> c_int {
    calls::change(decompressor, |decompressor| decompressor.set(parameter, value))
}

#[unsafe(no_mangle)]
extern "C" fn qc_decompressor_set_dictionary(
    decompressor: Option<&mut Decompressor>,
    dictionary: Option<&Dictionary>,
) -> c_int {
    calls::change(decompressor, |decompressor| decompressor.set_dictionary(dictionary))
}

#[unsafe(no_mangle)]
extern "C" fn qc_decompressor_reset(decompressor: Option<&mut Decompressor>) -> c_int {
    calls::reset(decompressor)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_decompress_with(
    decompressor: Option<&mut Decompressor>,
    output: *mut u8,
    capacity: usize,
    written: Out<'_, usize>,
    input: *const u8,
    size: usize,
) -> c_int {
    let (output, input) = (Buffer::whole(output, capacity), Buffer::whole(input, size));
    // SAFETY: the header asks this of the caller.
    unsafe { calls::whole(required(decompressor, "context"), output, written, input) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_decompress_stream(
    decompressor: Option<&mut Decompressor>,
    output: Option<&mut Buffer>,
    input: Option<&mut Buffer>,
    directive: c_int,
) -> c_int {
    // SAFETY: the header asks this of the caller.
    unsafe { calls::stream(decompressor, output, input, directive) }
}
