//! What the fuzz targets share.

pub mod block;
pub mod qm56;
pub mod records;
pub mod search;
pub mod small;
pub mod words;

use quasicryth::Options;

/// Limits that keep each run short.
pub fn limited() -> Options {
    Options::new().threads(1).memory_limit(48 << 20).output_limit(1 << 18)
}

/// Checks that `data` comes back, and returns its archive.
pub fn round_trip(data: &[u8], options: &Options) -> Vec<u8> {
    let archive = quasicryth::compress_with(data, options).expect("any bytes compress");
    assert!(quasicryth::decompress_with(&archive, options).expect("our archives open") == data);
    archive
}
