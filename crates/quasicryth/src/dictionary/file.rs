//! A dictionary's file: a header, and an archive of its parameters and content. `docs/format/small.md` is the specification.

use std::io::{BufReader, Read, Write};

use qc_format::varint;
use qc_small::MAX_CONTENT_BYTES;

use super::Dictionary;
use crate::{Decoder, Error, Options};

const MAGIC: [u8; 4] = [0x8F, b'Q', b'D', 0x1A];
const VERSION: u8 = 1;

const ZSTD_MAGIC: [u8; 4] = [0x37, 0xA4, 0x30, 0xEC];

/// The longest header: the magic number, the version, the hash and the length of the parameters.
pub(super) const MAX_HEADER_BYTES: usize = MAGIC.len() + 1 + 4 + 3;

const MAX_PARAMETERS_BYTES: u64 = 128 << 10;

/// The most memory that unpacking may take, whatever a file claims.
const MEMORY_LIMIT: u64 = 512 << 20;

/// The best level whose archives load in a few milliseconds.
const PACKING_LEVEL: u8 = 3;

impl Dictionary {
    /// Reads a dictionary that [`save`](Self::save) wrote. It reads `input` to its end.
    ///
    /// # Errors
    /// If `input` fails, or holds a [damaged dictionary](Error::BadDictionary), [no
    /// dictionary](Error::NotADictionary), or one that [needs a later release](Error::Unsupported).
    pub fn load(input: impl Read) -> Result<Self, Error> {
        let (mut input, mut start) = (BufReader::new(input), Vec::new());
        input.by_ref().take(MAGIC.len() as u64 + 1).read_to_end(&mut start)?;
        match start.strip_prefix(&MAGIC) {
            Some([VERSION]) => read_body(input).map_err(as_bad_dictionary),
            Some([version]) => Err(Error::Unsupported(format!("dictionary version {version}"))),
            _ if MAGIC.starts_with(&start) => Err(as_bad_dictionary(Error::Truncated)),
            _ => Err(Error::NotADictionary { looks_like: start.starts_with(&ZSTD_MAGIC).then_some("zstd") }),
        }
    }

    /// Writes the dictionary as a file. Keep the file for as long as any archive that was made with it, since
    /// those archives cannot be opened without it.
    ///
    /// # Errors
    /// If `output` fails, or the dictionary was made [from content](Self::from_content) of 16 MiB or more.
    pub fn save(&self, mut output: impl Write) -> Result<(), Error> {
        let (parameters, content) = (self.shared.parameters(), self.shared.content());
        if content.len() > MAX_CONTENT_BYTES {
            return Err(Error::TooLarge(format!(
                "a dictionary's file holds at most {MAX_CONTENT_BYTES} bytes of content"
            )));
        }
        let mut bytes = [&MAGIC[..], &[VERSION], &self.hash.to_be_bytes()].concat();
        varint::write(&mut bytes, parameters.len() as u64);
        Ok(output.write_all(&[bytes, pack(&parameters)?, pack(content)?].concat())?)
    }
}

pub(super) fn pack(part: &[u8]) -> Result<Vec<u8>, Error> {
    crate::compress_with(part, &Options::new().level(PACKING_LEVEL).threads(1))
}

fn read_body(mut input: impl Read) -> Result<Dictionary, Error> {
    let mut hash = [0; size_of::<u32>()];
    input.read_exact(&mut hash).map_err(|error| Error::from_format(error.into()))?;
    let parameters_len = varint::read(&mut input).map_err(Error::from_format)?;
    let limit = MAX_PARAMETERS_BYTES.min(parameters_len) + MAX_CONTENT_BYTES as u64;
    let options = Options::for_decoding().threads(1).memory_limit(MEMORY_LIMIT).output_limit(limit);
    let (mut decoder, mut parameters, mut content) =
        (Decoder::with_options(input, &options), Vec::new(), Vec::new());
    decoder.by_ref().take(parameters_len).read_to_end(&mut parameters)?;
    decoder.read_to_end(&mut content)?;
    if parameters.len() as u64 != parameters_len || super::hash(&parameters, &content).to_be_bytes() != hash {
        return Err(Error::damaged("it fails its hash"));
    }
    qc_small::Dictionary::from_parts(&parameters, content).map(Dictionary::new).map_err(Error::damaged)
}

/// Rewords an error from the archive inside the file, since to the user the file is a dictionary.
fn as_bad_dictionary(error: Error) -> Error {
    Error::BadDictionary(match error {
        Error::Io(_) => return error,
        // A later release may have packed the file with a new method.
        Error::Unsupported(_) if !error.calls_for_recovery() => return error,
        Error::Truncated => "the dictionary is truncated".to_owned(),
        Error::Damaged(reason) => format!("the dictionary is damaged: {reason}"),
        Error::TrailingBytes { .. } | Error::NotAnArchive { .. } => {
            "the dictionary is damaged: it has stray bytes".to_owned()
        }
        _ => "the dictionary is damaged: it asks for more than any dictionary needs".to_owned(),
    })
}
