//! The encoder.

use md5::{Digest, Md5};
use qc_codebook::qm56::{Event, Lexicon, MAX_TEXT_BYTES, PhraseTiling, Text, TilingMode};
use qc_format::qm56::{Archive, Header, Sections};

use crate::error::{Error, check_memory};
use crate::{case, event_writer, xz};

/// The encoder's memory for each byte of input. Prose needs 7 bytes, and random punctuation, where every byte
/// is a word, needs 23. The rest is margin.
const MEMORY_PER_BYTE: u64 = 40;
const BASE_MEMORY: u64 = 16 << 20;

/// Compresses `data`, calling `progress(done, total)` after each stage.
///
/// # Errors
/// If `data`, or a section of its archive, is 4 GiB or more.
pub fn compress(
    data: &[u8],
    mode: TilingMode,
    mut progress: impl FnMut(usize, usize),
) -> Result<Vec<u8>, Error> {
    encode(data, &|lexicon| lexicon.events(mode), mode == TilingMode::Fib, &mut progress)
}

/// Like [`compress`], under any tiling. The header's flag for [`TilingMode::Fib`], which readers ignore, is
/// left clear.
///
/// # Errors
/// As for [`compress`].
pub fn compress_with_tiling(
    data: &[u8],
    tiling: &impl PhraseTiling,
    mut progress: impl FnMut(usize, usize),
) -> Result<Vec<u8>, Error> {
    encode(data, &|lexicon| lexicon.events_with_tiling(tiling), false, &mut progress)
}

fn encode(
    data: &[u8],
    select: &dyn Fn(&Lexicon) -> Vec<Event>,
    fib_mode: bool,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Vec<u8>, Error> {
    const STAGES: usize = 4;
    let (text, lexicon) = analyse(data)?;
    progress(1, STAGES);
    let mut sections = shared_sections(&text, &lexicon)?;
    progress(2, STAGES);
    let events = select(&lexicon);
    progress(3, STAGES);
    (sections.events, _) = event_writer::write(&events, lexicon.codebooks());
    progress(STAGES, STAGES);
    let header = Header {
        original_len: data.len() as u64,
        words: lexicon.word_count() as u32,
        marks: text.marks().map(|marks| marks.len() as u32),
        fib_mode,
    };
    let archive = Archive { header, sections, digest: Md5::digest(data).into() };
    archive.into_bytes().ok_or_else(|| {
        Error::TooLarge("a section of this input is 4 GiB or more, which QM56 cannot hold".to_owned())
    })
}

/// Checks whether an input of `len` bytes can be compressed, so that a caller need not read it first.
///
/// # Errors
/// If it is 4 GiB or more, or might need more than `memory_limit` bytes.
pub fn check_input(len: u64, memory_limit: u64) -> Result<(), Error> {
    if len > MAX_TEXT_BYTES as u64 {
        return Err(Error::TooLarge(
            "QM56 counts words in 32 bits, so its input must be under 4 GiB".to_owned(),
        ));
    }
    check_memory(BASE_MEMORY + MEMORY_PER_BYTE * len, memory_limit)
}

/// Folds the case of `data` and builds its codebooks.
pub(crate) fn analyse(data: &[u8]) -> Result<(Text<'_>, Lexicon), Error> {
    check_input(data.len() as u64, u64::MAX)?;
    let text = Text::new(data).map_err(Error::from_codebook)?;
    let lexicon = Lexicon::new(&text);
    Ok((text, lexicon))
}

/// The sections that do not depend on the tiling. The event section is left empty.
pub(crate) fn shared_sections(text: &Text<'_>, lexicon: &Lexicon) -> Result<Sections<Vec<u8>>, Error> {
    Ok(Sections {
        events: Vec::new(),
        case: text.marks().map(case::write).unwrap_or_default(),
        codebooks: xz::pack_codebooks(&lexicon.codebooks().to_bytes())?,
        escapes: if lexicon.escapes().is_empty() { Vec::new() } else { xz::pack(lexicon.escapes())? },
    })
}
