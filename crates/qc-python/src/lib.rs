//! `quasicryth._native`, the private half of the Python package.
//!
//! The public names, their defaults and their documentation are in `python/quasicryth`.

#[cfg(not(panic = "unwind"))]
compile_error!("panics must unwind: that is how work is cancelled, and how the interpreter survives one");

mod buffer;
mod callback;
mod compressor;
mod contents;
mod damage;
mod decompressor;
mod dictionary;
mod error;
#[cfg(target_os = "linux")]
mod huge_pages;
mod integer;
mod oneshot;
mod output;
mod reader;
mod search;
mod settings;
mod source;
mod supervisor;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        buffer::view,
        compressor::Compressor,
        damage::{add_parity, ending, recover, repair},
        decompressor::Decompressor,
        dictionary::Dictionary,
        error::QcError,
        oneshot::{compress, decompress},
        reader::Reader,
        search::{Query, Search, add_index, tail},
        settings::Settings,
        supervisor::provoke_panic,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
