//! From an archive to the original, trusting nothing in it.

use md5::{Digest, Md5};
use qc_codebook::qm56::{Codebooks, Event};
use qc_format::qm56::{Archive, Header, Sections};

use super::event_reader::{self, Events};
use super::{marks, xz};
use crate::{Error, Options};

/// For the models, and for the codebooks and escapes of a small archive.
const BASE_MEMORY: u64 = 16 << 20;

/// A section is held by XZ's dictionary, by a growing buffer and in its parsed form.
const SECTION_COPIES: u64 = 4;

/// Unread escapes are not an error in the format, but no more than this much of them is unpacked.
const SPARE_ESCAPE_BYTES: u64 = 64 << 10;

/// What the header implies. What the XZ sections unpack to is known only later.
pub(crate) fn decoding_memory(header: &Header, lengths: Sections<u32>) -> u64 {
    let events = size_of::<Event>() as u64 * u64::from(header.words);
    header.original_len.saturating_add(BASE_MEMORY + events + lengths.archive_len())
}

/// `memory` is from [`decoding_memory`], and the archive stands for `input_bytes` of progress.
pub(crate) fn decode(
    archive: &Archive,
    memory: u64,
    options: &Options,
    input_bytes: u64,
) -> Result<Vec<u8>, Error> {
    let Archive { header, sections, digest } = archive;
    let meter = options.progress.meter(input_bytes);
    let mut budget = Budget { options, spent: memory - BASE_MEMORY / 2 };
    let codebooks = budget.unpack(&sections.codebooks, Codebooks::MAX_BYTES as u64, "codebook")?;
    let codebooks = Codebooks::from_bytes(&codebooks).map_err(Error::from_codebook)?;
    let Events { list, escapes, entry_bytes, .. } =
        event_reader::read(&sections.events, &codebooks, header, &meter)?;

    let escape_bytes = (header.original_len - entry_bytes).saturating_add(size_of::<u16>() as u64 * escapes);
    let escapes = match sections.escapes.as_slice() {
        [] => Vec::new(),
        section => budget.unpack(section, escape_bytes.saturating_add(SPARE_ESCAPE_BYTES), "escape")?,
    };
    // Only now is the announced length known to be backed by data, and fit to size an allocation.
    let len = usize::try_from(header.original_len).ok().filter(|_| escapes.len() as u64 >= escape_bytes);
    let len = len.ok_or_else(|| Error::damaged("the words fall short of the announced length"))?;
    let mut text = codebooks.expand(&list, &escapes, len).map_err(Error::from_codebook)?;
    if let Some(count @ 1..) = header.marks {
        marks::apply(&sections.case, count, &mut text)?;
    }
    if Md5::digest(&text)[..] != *digest {
        return Err(Error::damaged("the contents fail their MD5 digest"));
    }
    meter.finish();
    Ok(text)
}

struct Budget<'options> {
    options: &'options Options,
    spent: u64,
}

impl Budget<'_> {
    fn unpack(&mut self, section: &[u8], max_len: u64, name: &str) -> Result<Vec<u8>, Error> {
        let limit = self.options.memory_limit;
        let affordable = limit.saturating_sub(self.spent) / SECTION_COPIES;
        match xz::unpack(section, max_len.min(affordable), limit)? {
            Some(data) => {
                self.spent = self.spent.saturating_add(SECTION_COPIES * data.len() as u64);
                Ok(data)
            }
            None if affordable < max_len => Err(Error::MemoryLimit {
                needed: self.spent.saturating_add(max_len.saturating_mul(SECTION_COPIES)),
                limit,
            }),
            None => Err(Error::damaged(format_args!("the {name} section is longer than it can need to be"))),
        }
    }
}
