//! The ways that our own codecs might model a stream, and the signs that make each worth a trial.

use qc_codebook::{Parse, Units};

use super::sample::SHORT_BYTES;
use crate::Error;
use crate::builtin::METADATA_CODEC;
use crate::method::{Content, Method, Stream};

/// Text may not be made of words if its codebook spells out more than this fraction of it.
const SPELLED_FRACTION: usize = 8;

/// Bytes must shrink the sample of such text to this percentage, since a sample has more new words than the whole.
const BYTES_PERCENT: usize = 90;

/// Text may be a table if its tokens are used this often on average, and there are this many.
const ROW_USES_PER_TOKEN: usize = 256;
const MIN_ROW_TOKENS: usize = 32 << 10;

/// Rows must shrink the sample to this percentage of the usual size, since they do without phrases, which gain
/// more from the rest.
const ROWS_PERCENT: usize = 90;

/// Text may be keys if words that occur once are more than this fraction of it, or if it has at least this
/// many tokens to a hundred bytes. Shorter text is quick to code either way.
const SINGLE_USE_FRACTION: usize = 5;
const KEY_TOKENS_PERCENT: usize = 66;
const MIN_KEYS_BYTES: usize = 512 << 10;

/// Above 4 bits a byte the text is keys or hashes, not language.
const KEYS_BITS_PER_BYTE: usize = 4;

/// One way to code a stream.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) codec: u32,
    pub(super) content: Content,
    pub(super) rule: Rule,
}

/// When a candidate replaces the first one, which is the usual way.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// If it codes the sample in less than this percentage of the usual size.
    Below { percent: usize },
    /// If even it cannot code the sample in fewer bits a byte than this. Then its speed is what counts.
    Incompressible { bits_per_byte: usize },
}

impl Candidate {
    pub(super) fn new(codec: u32, content: Content) -> Self {
        Self { codec, content, rule: Rule::Below { percent: 100 } }
    }

    fn when(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }
}

/// The usual way to code `stream` with `method`, and then its rivals.
pub(super) fn list(stream: &Stream<'_>, method: Method) -> Result<Vec<Candidate>, Error> {
    let modelled_as = |content: Content| Candidate::new(method.id(), content);
    let mut candidates = vec![modelled_as(stream.content())];
    match (stream.content(), method) {
        (Content::Noise, _) => return Ok(vec![Candidate::new(Method::Store.id(), Content::Noise)]),
        (Content::Metadata, _) => return Ok(vec![Candidate::new(METADATA_CODEC, Content::Metadata)]),
        (Content::Text | Content::Binary, Method::Mix | Method::Phrase) => {}
        _ => return Ok(candidates),
    }
    if stream.len() < SHORT_BYTES {
        candidates.push(modelled_as(Content::Short));
    }
    if stream.content() != Content::Text || stream.len() < MIN_ROW_TOKENS {
        return Ok(candidates);
    }
    let words = stream.parse(Units::Words)?;
    if stream.len() >= SHORT_BYTES && may_lack_words(&words, stream.len()) {
        candidates.push(modelled_as(Content::Binary).when(Rule::Below { percent: BYTES_PERCENT }));
    }
    if method == Method::Mix {
        if may_be_keys(&words, stream.len()) {
            let rule = Rule::Incompressible { bits_per_byte: KEYS_BITS_PER_BYTE };
            candidates.push(modelled_as(Content::Keys).when(rule));
        }
        if words.symbols.len() >= MIN_ROW_TOKENS.max(ROW_USES_PER_TOKEN * words.codebook.len()) {
            candidates.push(modelled_as(Content::Rows).when(Rule::Below { percent: ROWS_PERCENT }));
        }
    }
    stream.keep_words(words);
    Ok(candidates)
}

fn may_lack_words(words: &Parse, len: usize) -> bool {
    SPELLED_FRACTION * words.codebook.symbols().map(|symbol| symbol.text.len()).sum::<usize>() > len
}

fn may_be_keys(Parse { codebook, symbols, .. }: &Parse, len: usize) -> bool {
    let used_once =
        || codebook.symbols().filter(|symbol| symbol.weight_class == 1).map(|symbol| symbol.text.len());
    len >= MIN_KEYS_BYTES
        && (SINGLE_USE_FRACTION * used_once().sum::<usize>() > len
            || symbols.len() / KEY_TOKENS_PERCENT >= len / 100)
}
