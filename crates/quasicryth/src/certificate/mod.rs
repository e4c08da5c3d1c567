//! An upper bound on Kolmogorov complexity, from the model whose round trip is proved.

mod text;

use qc_format::MAX_BLOCK_BYTES;
use sha2::{Digest, Sha256};

use crate::builtin::ppm;
use crate::{Error, Options};

/// The claim K(x) ≤ `bits` + c, where c is the length of the decoder and does not depend on x.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    /// The length of a bit string that decodes to x. It includes x's length.
    pub bits: u64,
    /// The model's parameters, in words.
    pub model: String,
    /// The same parameters, in the six bytes that a `ppm` block uses.
    pub parameters: Vec<u8>,
    /// The range coder's output. The bit string is x's length followed by this code.
    pub code: Vec<u8>,
    original_len: u64,
    sha256: [u8; 32],
}

impl Certificate {
    /// The longest input that [`certify`] takes: 1 GiB.
    pub const MAX_BYTES: u64 = MAX_BLOCK_BYTES as u64;
}

/// Compresses `data` with [`Method::Ppm`](crate::Method::Ppm) in one piece, decompresses it, compares,
/// and counts the bits.
///
/// ```
/// let certificate = quasicryth::certify(&[b'a'; 10_000], &quasicryth::Options::new())?;
/// assert!(certificate.bits < 100);
/// assert!(certificate.file("two\nlines").starts_with("x              two\\nlines, 10,000 bytes\n"));
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If an option is invalid, the data is too long for [`Certificate::MAX_BYTES`] or the memory limit, or the
/// code does not decode to the data.
pub fn certify(data: &[u8], options: &Options) -> Result<Certificate, Error> {
    /// The data, its code as words and as bytes, and what that decodes to.
    const COPIES: u64 = 4;
    options.check()?;
    let (config, len) = (ppm::config(options.level), data.len() as u64);
    if len > Certificate::MAX_BYTES {
        return Err(Error::TooLarge("a certificate covers at most 1 GiB".to_owned()));
    }
    options.check_memory(config.memory(data.len()) + COPIES * len)?;
    let code = ppm::encode(&config, data, &options.progress.meter(len / 2))?;
    if ppm::decode(&config, &code, data.len(), &options.progress.meter(len.div_ceil(2)))? != data {
        return Err(Error::damaged("the code does not decode to the input"));
    }
    let bits = qc_ppm::certified_bits(len, &code);
    Ok(Certificate {
        bits,
        model: config.to_string(),
        parameters: config.to_bytes(),
        code,
        original_len: len,
        sha256: Sha256::digest(data).into(),
    })
}
