#![doc = include_str!("../README.md")]

mod archive;
mod array;
mod certificate;
mod decoder;
mod encoder;
mod error;
mod listing;
mod machine;
mod method;
mod oneshot;
mod options;
mod part;
mod parts;
mod pipeline;
mod progress;
#[cfg(feature = "qm56")]
pub mod qm56;
mod recovery;
mod seekable;
mod span;
mod survey;

pub use array::{Dtype, Sample};
pub use certificate::{Certificate, certify};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::Error;
pub use listing::{Listing, list};
pub use method::Method;
pub use oneshot::{compress, compress_array, compress_with, decompress, decompress_with};
pub use options::Options;
pub use recovery::{Loss, Recovery, recover};
pub use seekable::SeekableDecoder;

/// Compiles and runs the example in the project's README, through a link to it.
#[cfg(doctest)]
#[doc = include_str!("../tests/project-readme.md")]
struct ProjectReadme;
