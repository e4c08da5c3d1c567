#![doc = include_str!("../README.md")]

mod archive;
mod block;
mod builtin;
mod certificate;
mod choose;
mod dictionary;
mod error;
mod method;
mod options;
mod plan;
#[cfg(feature = "qm56")]
pub mod qm56;

pub use archive::{
    Columns, Compressor, Decoder, Decompressor, Encoder, Ending, Listing, Loss, Recovery, Repair, Search,
    SearchStats, SeekableDecoder, SplitDecoder, add_index, add_parity, available_memory, compress,
    compress_array, compress_with, decompress, decompress_with, ending, list, list_partly, list_plans,
    max_archive_len, recover, repair, tail,
};
#[doc(hidden)]
pub use archive::{Pipeline, PushDecoder, PushEncoder};
#[doc(hidden)]
pub use block::Spare;
pub use certificate::{Certificate, certify};
pub use dictionary::Dictionary;
pub use error::Error;
pub use method::{Codec, Coded, Column, Content, Fit, Method, Split, Stream, Task, Transform};
pub use options::Options;
pub use plan::Step;
#[doc(inline)]
pub use qc_array::{Dtype, Sample};
#[doc(inline)]
pub use qc_search::{Error as QueryError, Line, Pattern, PatternBuilder, Query, Time};

/// Compiles and runs the example in the project's README, through a link to it.
#[cfg(doctest)]
#[doc = include_str!("../tests/project-readme.md")]
struct ProjectReadme;
