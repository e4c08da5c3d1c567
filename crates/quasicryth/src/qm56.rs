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

use qc_format::qm56::Archive;
pub(crate) use qc_qm56::decoding_memory;
pub use qc_qm56::{Contribution, Family, LevelUse, Opening, Outcome, PhraseTiling, TilingMode, TilingSet};
pub use qc_tiling::{DeepPosition, Span, Tile};

use crate::{Error, Options};

/// Compresses `data` to QM56. The author's program can read the result, long words included.
///
/// # Errors
/// If `data` is beyond the format's limits.
pub fn compress(data: &[u8], mode: TilingMode) -> Result<Vec<u8>, Error> {
    compress_with(data, mode, &Options::new())
}

/// Like [`compress`], with the memory limit, the progress callback and the verification of `options`.
///
/// # Errors
/// As for [`check_input`].
pub fn compress_with(data: &[u8], mode: TilingMode, options: &Options) -> Result<Vec<u8>, Error> {
    check_input(data.len() as u64, options)?;
    let meter = options.progress.meter(data.len() as u64);
    verified(qc_qm56::compress(data, mode, |done, total| meter.reach(done, total)), data, options)
}

/// Like [`compress_with`], under a tiling of your own. Decoding does not need the tiling.
///
/// # Errors
/// As for [`check_input`].
pub fn compress_with_tiling(
    data: &[u8],
    tiling: &impl PhraseTiling,
    options: &Options,
) -> Result<Vec<u8>, Error> {
    check_input(data.len() as u64, options)?;
    let meter = options.progress.meter(data.len() as u64);
    verified(
        qc_qm56::compress_with_tiling(data, tiling, |done, total| meter.reach(done, total)),
        data,
        options,
    )
}

fn verified(
    archive: Result<Vec<u8>, qc_qm56::Error>,
    data: &[u8],
    options: &Options,
) -> Result<Vec<u8>, Error> {
    let archive = archive.map_err(from_qm56)?;
    if options.verifies {
        crate::archive::verify(crate::decompress_with(&archive, &Options::new().threads(1)), data)?;
    }
    Ok(archive)
}

/// Checks whether an input of `len` bytes can be compressed to QM56, so that a caller need not read it first.
///
/// # Errors
/// If it is 4 GiB or more, or might need more memory than `options` allow.
pub fn check_input(len: u64, options: &Options) -> Result<(), Error> {
    qc_qm56::check_input(len, options.memory_limit).map_err(from_qm56)
}

/// An input with its codebooks built once, so that several tilings can be compared over the same codebooks.
#[derive(Debug)]
pub struct Study<'input>(qc_qm56::Study<'input>);

impl<'input> Study<'input> {
    /// Builds the codebooks of `data`.
    ///
    /// # Errors
    /// As for [`check_input`].
    pub fn new(data: &'input [u8], options: &Options) -> Result<Self, Error> {
        check_input(data.len() as u64, options)?;
        qc_qm56::Study::new(data).map(Self).map_err(from_qm56)
    }

    /// Parses and codes the input in `mode`.
    pub fn outcome(&self, mode: TilingMode) -> Outcome {
        self.0.outcome(mode)
    }

    /// Parses and codes the input under a tiling of your own.
    pub fn outcome_with_tiling(&self, tiling: &impl PhraseTiling) -> Outcome {
        self.0.outcome_with_tiling(tiling)
    }

    /// For each slope of `set`, the phrases that it offers and no earlier slope does. The last entry counts
    /// the phrases that no slope of the set offers.
    pub fn contributions(&self, set: &TilingSet) -> Vec<Contribution> {
        self.0.contributions(set)
    }

    /// Runs the paper's greedy search on this input. It starts from the paper's golden and irrational
    /// tilings, and adds up to nine of the slopes 0.501, 0.502 … 0.700. Each round adds the slope that offers
    /// the most new codebook phrases.
    pub fn search_slopes(&self) -> TilingSet {
        self.0.search_slopes()
    }
}

/// Decodes an archive that counts as `input_bytes` of progress.
pub(crate) fn decode(archive: &Archive, options: &Options, input_bytes: u64) -> Result<Vec<u8>, Error> {
    let meter = options.progress.meter(input_bytes);
    qc_qm56::decompress(archive, options.memory_limit, |done, total| meter.reach(done, total))
        .inspect(|_| meter.finish())
        .map_err(from_qm56)
}

fn from_qm56(error: qc_qm56::Error) -> Error {
    match error {
        qc_qm56::Error::Damaged(reason) => Error::Damaged(reason),
        qc_qm56::Error::MemoryLimit { needed, limit, .. } => Error::MemoryLimit { needed, limit },
        qc_qm56::Error::TooLarge(reason) => Error::TooLarge(reason),
        qc_qm56::Error::Io(error) => Error::Io(error),
        other => Error::damaged(other),
    }
}
