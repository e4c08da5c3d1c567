//! From the original to an archive.

use md5::{Digest, Md5};
use qc_codebook::qm56::{Lexicon, MAX_TEXT_BYTES, Text};
use qc_format::qm56::{Archive, Header, Sections};

use super::{TilingMode, event_writer, marks, xz};
use crate::{Error, Options};

/// Prose takes 7 and random punctuation, in which every byte is a word, 23. The rest is margin.
const MEMORY_PER_BYTE: u64 = 40;
const BASE_MEMORY: u64 = 16 << 20;

/// Compresses `data` to QM56. The author's program can read the result, long words included.
///
/// # Errors
/// If `data` is beyond the format's limits.
pub fn compress(data: &[u8], mode: TilingMode) -> Result<Vec<u8>, Error> {
    compress_with(data, mode, &Options::new())
}

/// The same, with the memory limit and the progress of `options`.
///
/// # Errors
/// As for [`check_input`].
pub fn compress_with(data: &[u8], mode: TilingMode, options: &Options) -> Result<Vec<u8>, Error> {
    const STAGES: usize = 4;
    check_input(data.len() as u64, options)?;
    let meter = options.progress.meter(data.len() as u64);
    let text = Text::new(data).map_err(Error::from_codebook)?;
    let lexicon = Lexicon::new(&text);
    meter.reach(1, STAGES);
    let mut sections = shared_sections(&text, &lexicon)?;
    meter.reach(2, STAGES);
    let events = lexicon.events(mode);
    meter.reach(3, STAGES);
    (sections.events, _) = event_writer::write(&events, lexicon.codebooks());
    meter.finish();
    let header = Header {
        original_len: data.len() as u64,
        words: lexicon.word_count() as u32,
        marks: text.marks().map(|marks| marks.len() as u32),
        fib_mode: mode == TilingMode::Fib,
    };
    let archive = Archive { header, sections, digest: Md5::digest(data).into() };
    archive.into_bytes().ok_or_else(|| {
        Error::TooLarge("a section of this input is 4 GiB or more, which QM56 cannot hold".to_owned())
    })
}

/// Says, before any of it is read, whether an input of `len` bytes can be compressed to QM56.
///
/// # Errors
/// If it is 4 GiB or more, or might need more memory than `options` allow.
pub fn check_input(len: u64, options: &Options) -> Result<(), Error> {
    if len > MAX_TEXT_BYTES as u64 {
        return Err(Error::TooLarge(
            "QM56 counts words in 32 bits, so its input must be under 4 GiB".to_owned(),
        ));
    }
    options.afford(BASE_MEMORY + MEMORY_PER_BYTE * len)
}

/// Every section but the events, which alone depend on the mode.
pub(super) fn shared_sections(text: &Text<'_>, lexicon: &Lexicon) -> Result<Sections<Vec<u8>>, Error> {
    Ok(Sections {
        events: Vec::new(),
        case: text.marks().map(marks::write).unwrap_or_default(),
        codebooks: xz::pack_codebooks(&lexicon.codebooks().to_bytes())?,
        escapes: if lexicon.escapes().is_empty() { Vec::new() } else { xz::pack(lexicon.escapes())? },
    })
}
