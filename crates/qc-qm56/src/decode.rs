//! The decoder. No checksum covers the header, so each length is checked before it sizes an allocation.

use md5::{Digest, Md5};
use qc_codebook::qm56::{Codebooks, Event};
use qc_format::qm56::{Archive, Header, OVERHEAD_BYTES, Sections};

use crate::error::{Error, check_memory};
use crate::event_reader::{self, Events};
use crate::{case, xz};

/// Half is for the models, and half for the codebooks and escapes of a small archive.
const BASE_MEMORY: u64 = 16 << 20;

/// Memory for each unpacked byte: it is in XZ's dictionary, in a buffer that doubles, and in parsed form.
const SECTION_COPIES: u64 = 4;

/// The format allows unused bytes at the end of the escape section. More than this many are refused.
const SPARE_ESCAPE_BYTES: u64 = 64 << 10;

/// Each escaped word is preceded by its length.
const ESCAPE_PREFIX_BYTES: usize = size_of::<u16>();

/// The memory that [`decompress`] needs, as far as the header tells. Large XZ sections add to it.
pub fn decoding_memory(header: &Header, lengths: Sections<u32>) -> u64 {
    memory_for(header, lengths.archive_len())
}

fn memory_for(header: &Header, archive_len: u64) -> u64 {
    let events = size_of::<Event>() as u64 * u64::from(header.words);
    header.original_len.saturating_add(BASE_MEMORY + events + archive_len)
}

/// Decodes `archive` and verifies its digest. It calls `progress(done, total)` as it goes, in words.
///
/// # Errors
/// If the archive is damaged, or needs more than `memory_limit` bytes or than the system gives.
pub fn decompress(
    archive: &Archive,
    memory_limit: u64,
    mut progress: impl FnMut(usize, usize),
) -> Result<Vec<u8>, Error> {
    decode(archive, memory_limit, &mut progress)
}

fn decode(archive: &Archive, limit: u64, progress: &mut dyn FnMut(usize, usize)) -> Result<Vec<u8>, Error> {
    let Archive { header, sections, digest } = archive;
    let Sections { events, case, codebooks, escapes } = sections;
    let section_bytes: usize = [events, case, codebooks, escapes].map(Vec::len).iter().sum();
    let memory = memory_for(header, OVERHEAD_BYTES + section_bytes as u64);
    check_memory(memory, limit)?;
    let mut budget = MemoryBudget { limit, used: memory - BASE_MEMORY / 2 };

    let codebooks = budget.unpack(codebooks, Codebooks::MAX_BYTES as u64, "codebook")?;
    let codebooks = Codebooks::from_bytes(&codebooks).map_err(|error| {
        Error::damaged(format_args!("{error} (the section unpacks to {} bytes)", codebooks.len()))
    })?;
    let events = event_reader::read(events, &codebooks, header, progress)?;
    let mut text = expand(&events, &codebooks, escapes, header.original_len, &mut budget)?;
    if let Some(count @ 1..) = header.marks {
        case::apply(case, count, &mut text)?;
    }
    let found: [u8; 16] = Md5::digest(&text).into();
    if found != *digest {
        let [found, stored] = [found, *digest].map(u128::from_be_bytes);
        return Err(Error::damaged(format_args!(
            "the contents have the MD5 digest {found:032x}, not the stored {stored:032x}"
        )));
    }
    Ok(text)
}

/// The case-folded text of `events`. `escapes` is the packed escape section.
fn expand(
    events: &Events,
    codebooks: &Codebooks,
    escapes: &[u8],
    original_len: u64,
    budget: &mut MemoryBudget,
) -> Result<Vec<u8>, Error> {
    let needed =
        (original_len - events.entry_bytes).saturating_add(ESCAPE_PREFIX_BYTES as u64 * events.escapes);
    let escapes = match escapes {
        [] => Vec::new(),
        section => budget.unpack(section, needed.saturating_add(SPARE_ESCAPE_BYTES), "escape")?,
    };
    // The original length may size an allocation only once there is enough data to fill it.
    let Some(len) = usize::try_from(original_len).ok().filter(|_| escapes.len() as u64 >= needed) else {
        return Err(Error::damaged(format_args!(
            "the escape section unpacks to {} bytes, but an original length of {original_len} needs {needed}",
            escapes.len()
        )));
    };
    codebooks.expand(&events.list, &escapes, len).map_err(|error| match error {
        qc_codebook::Error::EscapesRunOut | qc_codebook::Error::WrongLength(_) => {
            length_mismatch(events, &escapes, original_len)
        }
        other => Error::from_codebook(other),
    })
}

/// Measures the unpacked `escapes`, to say why they and `events` do not make up the original.
#[cold]
fn length_mismatch(events: &Events, mut escapes: &[u8], original_len: u64) -> Error {
    let mut len = events.entry_bytes;
    for count in 0..events.escapes {
        let record = escapes
            .split_first_chunk::<ESCAPE_PREFIX_BYTES>()
            .and_then(|(prefix, rest)| rest.split_at_checked(u16::from_le_bytes(*prefix).into()));
        let Some((word, rest)) = record else {
            return Error::damaged(format_args!(
                "the escape section holds {count} whole words, but the events use {}",
                events.escapes
            ));
        };
        (len, escapes) = (len + word.len() as u64, rest);
    }
    Error::damaged(format_args!("the words add up to {len} bytes, not the original length of {original_len}"))
}

struct MemoryBudget {
    limit: u64,
    used: u64,
}

impl MemoryBudget {
    /// Unpacks the section called `name`, which the format limits to `max_len` bytes.
    fn unpack(&mut self, section: &[u8], max_len: u64, name: &str) -> Result<Vec<u8>, Error> {
        let affordable = self.limit.saturating_sub(self.used) / SECTION_COPIES;
        match xz::unpack(section, max_len.min(affordable), self.limit, name)? {
            Some(data) => {
                self.used = self.used.saturating_add(SECTION_COPIES * data.len() as u64);
                Ok(data)
            }
            None if affordable < max_len => Err(Error::MemoryLimit {
                needed: self.used.saturating_add(max_len.saturating_mul(SECTION_COPIES)),
                limit: self.limit,
            }),
            None => Err(Error::damaged(format_args!(
                "the {name} section of {} bytes unpacks to more than its limit of {max_len}",
                section.len()
            ))),
        }
    }
}
