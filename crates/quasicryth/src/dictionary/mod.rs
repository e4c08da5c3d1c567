//! Dictionaries, trained or taken from an earlier version.

mod file;
mod training;

use std::sync::Arc;

use qc_format::DictionaryId;

use crate::Error;

/// Data that inputs of one kind have in common, so that their archives need not repeat it.
///
/// Pass it to [`Options::dictionary`](crate::Options::dictionary) both for compressing and for decompressing.
/// A dictionary is immutable. Its clones share the content, and also the tables that each level builds from
/// it on first use.
///
/// ```
/// use quasicryth::{Dictionary, Options};
///
/// let record = |id: u32| format!(r#"{{"id":{id},"status":"shipped","currency":"EUR","warehouse":"north"}}"#);
/// let samples: Vec<String> = (0..200).map(record).collect();
/// let options = Options::new().dictionary(&Dictionary::train(&samples, Dictionary::DEFAULT_BYTES)?);
///
/// let archive = quasicryth::compress_with(record(777).as_bytes(), &options)?;
/// assert!(archive.len() < 20);
/// assert_eq!(quasicryth::decompress_with(&archive, &options)?, record(777).as_bytes());
/// # Ok::<(), quasicryth::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dictionary {
    pub(crate) shared: Arc<qc_small::Dictionary>,
    hash: u32,
}

impl Dictionary {
    /// Uses `content` as it is, without training. Given an earlier version of a file, the archive of a later
    /// version holds only what has changed.
    ///
    /// ```
    /// use quasicryth::{Dictionary, Options};
    ///
    /// let old: String = (0..50_000_u64).map(|line| format!("{}\n", line * line % 999_983)).collect();
    /// let new = old.replace("\n144\n", "\n145\n");
    /// let options = Options::new().dictionary(&Dictionary::from_content(old));
    /// assert!(quasicryth::compress_with(new.as_bytes(), &options)?.len() < 100);
    /// # Ok::<(), quasicryth::Error>(())
    /// ```
    pub fn from_content(content: impl Into<Vec<u8>>) -> Self {
        Self::new(qc_small::Dictionary::untrained(content.into()))
    }

    /// The hash by which archives identify the dictionary, as eight hex digits. The smallest archives record
    /// only the first four.
    pub fn id(&self) -> String {
        self.name().to_string()
    }

    fn new(dictionary: qc_small::Dictionary) -> Self {
        Self { hash: hash(&dictionary.parameters(), dictionary.content()), shared: Arc::new(dictionary) }
    }

    pub(crate) fn name(&self) -> DictionaryId {
        DictionaryId::new(self.hash)
    }

    /// The dictionary with which to decode a block: none if the block `needs` none, and otherwise the `given`
    /// one. It is an error if that is missing or has another hash.
    pub(crate) fn needed(needs: Option<DictionaryId>, given: Option<&Self>) -> Result<Option<&Self>, Error> {
        match (needs, given) {
            (None, _) => Ok(None),
            (Some(needed), None) => Err(Error::MissingDictionary { needed: needed.to_string() }),
            (Some(needed), Some(given)) if needed.fits(given.hash) => Ok(Some(given)),
            (Some(needed), Some(given)) => {
                Err(Error::WrongDictionary { needed: needed.to_string(), given: given.id() })
            }
        }
    }
}

fn hash(parameters: &[u8], content: &[u8]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    [&(parameters.len() as u32).to_le_bytes(), parameters, content]
        .into_iter()
        .for_each(|part| crc.update(part));
    crc.finalize()
}
