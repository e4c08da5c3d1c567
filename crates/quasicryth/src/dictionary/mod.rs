//! Dictionaries, trained or taken from an earlier version.

mod file;
mod training;

use std::sync::Arc;

use qc_format::DictionaryId;

use crate::Error;

/// What inputs of one kind have in common, so that each need not spell it out.
///
/// Give it to [`Options::dictionary`](crate::Options::dictionary) on both sides. It never changes, and clones share it, with the tables that a level
/// makes of it on first use.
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
    /// An earlier version of a file, so that the archive of a later one holds only what has changed.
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

    /// The hash by which archives name it, as eight hex digits. The smallest archives give the first four.
    pub fn id(&self) -> String {
        self.name().to_string()
    }

    fn new(dictionary: qc_small::Dictionary) -> Self {
        Self { hash: hash(&dictionary.parameters(), dictionary.content()), shared: Arc::new(dictionary) }
    }

    pub(crate) fn name(&self) -> DictionaryId {
        DictionaryId::new(self.hash)
    }

    /// The `given` dictionary if a block `needs` one, once it has been held against that name.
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
