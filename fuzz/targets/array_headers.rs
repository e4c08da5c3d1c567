//! Whatever resembles a Netpbm, NIfTI or `.npy` file comes back, in one block or cut into slabs.

#![no_main]

use quasicryth::{Method, Options};

/// Enough for two blocks. Coding the samples takes most of the time, and has targets of its own.
const MAX_BYTES: usize = 1300;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let data = &data[..data.len().min(MAX_BYTES)];
    let options = Options::new().level(1).threads(1).method(Method::Srlz);
    quasicryth_fuzz::round_trip(data, &options.block_size(1024 << (data.len() % 2)));
});
