//! QM56: the format of Quasicryth v5.6, from Tacconelli's "Aperiodic Structures Never Collapse".
//!
//! It is here for exchanging files with the author's program and for studying the tilings; the native
//! format is smaller. A whole input is held in memory. To read QM56 use
//! [`decompress`](crate::decompress) or [`Decoder`](crate::Decoder), which recognise it.
//!
//! ```
//! use quasicryth::qm56::{self, TilingMode};
//!
//! let archive = qm56::compress(b"The quick brown fox", TilingMode::Multi)?;
//! assert!(archive.starts_with(b"QM56"));
//! assert_eq!(quasicryth::decompress(&archive)?, b"The quick brown fox");
//! # Ok::<(), quasicryth::Error>(())
//! ```

mod decode;
mod encode;
mod event_reader;
mod event_writer;
mod marks;
mod models;
mod recency;
mod study;
mod xz;

pub(crate) use decode::{decode, decoding_memory};
pub use encode::{check_input, compress, compress_with};
pub use qc_codebook::qm56::TilingMode;
pub use qc_tiling::{Span, Tile};
pub use study::{LevelUse, Opening, Outcome, Study};
