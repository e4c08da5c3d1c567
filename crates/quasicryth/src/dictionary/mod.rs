//! Dictionaries, trained or taken from an earlier version.

mod file;

use std::io::{Read, Write};
use std::sync::Arc;

use qc_format::DictionaryId;

use crate::{Error, Options};

/// What inputs of one kind have in common, so that each need not spell it out.
///
/// Give it to [`Options::dictionary`] on both sides. It never changes, and clones share it, with the tables that a level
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
    /// The usual limit for [`train`](Self::train), which is also zstd's.
    pub const DEFAULT_BYTES: usize = 110 << 10;

    /// The least limit for it.
    pub const MIN_BYTES: usize = 256;

    /// The fewest samples that it takes. Some hundreds do much better.
    pub const MIN_SAMPLES: usize = 5;

    /// A dictionary for inputs like `samples`, which is [saved](Self::save) in at most `max_bytes`.
    ///
    /// # Errors
    /// If there are too few samples that are not empty, or the limit is too low.
    pub fn train(samples: &[impl AsRef<[u8]>], max_bytes: usize) -> Result<Self, Error> {
        Self::train_with(samples, max_bytes, &Options::new())
    }

    /// The same, reporting to the [progress](Options::progress) of `options` as if it were working through the samples.
    ///
    /// # Errors
    /// As for [`train`](Self::train).
    pub fn train_with(
        samples: &[impl AsRef<[u8]>],
        max_bytes: usize,
        options: &Options,
    ) -> Result<Self, Error> {
        let samples: Vec<&[u8]> =
            samples.iter().map(AsRef::as_ref).filter(|sample| !sample.is_empty()).collect();
        let (count, min_count, min_bytes) = (samples.len(), Self::MIN_SAMPLES, Self::MIN_BYTES);
        if count < min_count {
            let reason = format!(
                "too few samples to train on: {count}, where it takes {min_count} and is best with hundreds"
            );
            return Err(Error::InvalidOption(reason));
        }
        if max_bytes < min_bytes {
            return Err(Error::InvalidOption(format!(
                "a dictionary of {max_bytes} bytes is below the least, {min_bytes}"
            )));
        }
        let meter = options.progress.meter(samples.iter().map(|sample| sample.len() as u64).sum());
        let packed_len = |part: &[u8]| file::pack(part).map_or(usize::MAX, |packed| packed.len());
        let room = max_bytes - file::MAX_HEADER_BYTES;
        Ok(Self::new(qc_small::train(&samples, room, &packed_len, &|done, total| meter.reach(done, total))))
    }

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

    /// Reads what [`save`](Self::save) wrote, to the end of `input`.
    ///
    /// # Errors
    /// If `input` fails, or it is [damaged](Error::BadDictionary) or [something else](Error::NotADictionary).
    pub fn load(input: impl Read) -> Result<Self, Error> {
        file::read(input)
    }

    /// Writes its file. Keep that for as long as any archive that was made with it.
    ///
    /// # Errors
    /// If `output` fails, or it was made [from content](Self::from_content) of 16 MiB or more.
    pub fn save(&self, mut output: impl Write) -> Result<(), Error> {
        Ok(output.write_all(&file::to_bytes(self)?)?)
    }

    /// The hash by which archives name it, as eight hex digits. The smallest archives give the first four.
    pub fn id(&self) -> String {
        self.name().to_string()
    }

    /// The bytes that it takes in memory once it has compressed with `options`. No [limit](Options::memory_limit) counts them.
    pub fn memory_bytes(&self, options: &Options) -> u64 {
        let tables = options.small_codec().map_or(0, |codec| self.shared.table_bytes(codec));
        (self.shared.content().len() + tables) as u64
    }

    fn new(dictionary: qc_small::Dictionary) -> Self {
        Self {
            hash: file::hash(&dictionary.parameters(), dictionary.content()),
            shared: Arc::new(dictionary),
        }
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
