//! Text to a codebook and symbols.

use crate::case::Case;
use crate::phrases::majority::{self, Thresholds};
use crate::vocabulary::{SPELLING_TERMS, Vocabulary, spelling};
use crate::{Codebook, Error, Role};

/// The longest text that one codebook can serve.
pub const MAX_TEXT_BYTES: usize = 1 << 30;

/// Marks a term that has no symbol of its own.
const SPELLED: u32 = u32::MAX;

/// The thresholds for entering a token or a phrase in the codebook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseOptions {
    /// A token is spelled as bytes unless its stem occurs this often.
    pub min_token_uses: u32,
    /// A phrase must occur about this often. `u32::MAX` leaves phrases out.
    pub min_phrase_uses: u32,
    /// A phrase must account for this percentage, 50 or more, of the uses of its first token.
    pub min_phrase_share: u32,
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self { min_token_uses: 1, min_phrase_uses: 32, min_phrase_share: 60 }
    }
}

/// A text as symbols. [`Codebook::expand`] is the exact inverse.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parse {
    /// What the symbols stand for.
    pub codebook: Codebook,
    /// The text. There are never more symbols than it had bytes.
    pub symbols: Vec<u32>,
}

/// Cuts any bytes into words, marks and phrases.
///
/// # Errors
/// If `text` is longer than [`MAX_TEXT_BYTES`], or memory is short.
pub fn parse(text: &[u8], options: &ParseOptions) -> Result<Parse, Error> {
    let (vocabulary, terms) = Vocabulary::scan(text, symbol_buffer(text)?);
    let mut parse = choose_tokens(vocabulary, terms, options.min_token_uses);
    parse.join_phrases(options);
    Ok(parse)
}

/// Makes every byte a symbol, for data that has no words.
///
/// # Errors
/// If `data` is longer than [`MAX_TEXT_BYTES`], or memory is short.
pub fn parse_bytes(data: &[u8]) -> Result<Parse, Error> {
    let (vocabulary, terms) = Vocabulary::scan_bytes(data, symbol_buffer(data)?);
    Ok(choose_tokens(vocabulary, terms, 1))
}

/// Reserves the worst case of one symbol for each byte. Untouched pages cost nothing, and growing would copy.
fn symbol_buffer(text: &[u8]) -> Result<Vec<u32>, Error> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(Error::TextTooLong(text.len()));
    }
    qc_ac::memory::reserved(text.len())
        .map_err(|_| Error::OutOfMemory(text.len().saturating_mul(size_of::<u32>())))
}

impl Parse {
    /// `data` in the symbols of [`Codebook::of_bytes`].
    pub fn of_bytes(data: &[u8]) -> Self {
        Self { codebook: Codebook::of_bytes(), symbols: data.iter().map(|&byte| byte.into()).collect() }
    }

    /// Joins the phrases that `options` ask for, so that a caller can see the tokens first. A parse that
    /// has phrases gets no more.
    ///
    /// # Panics
    /// May panic if `symbols` holds a symbol that is not in the codebook.
    pub fn join_phrases(&mut self, options: &ParseOptions) {
        if options.min_phrase_uses != u32::MAX && self.codebook.phrases.is_empty() {
            let thresholds =
                Thresholds { min_uses: options.min_phrase_uses, min_share: options.min_phrase_share };
            majority::join(&mut self.codebook, &mut self.symbols, thresholds);
            self.codebook.weigh(self.symbols.iter().copied());
        }
    }
}

/// A term split into stem, role and case. The derived order is the codebook's.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Form<'stems> {
    /// The first bytes of `stem`, which decide most comparisons without a cache miss.
    prefix: u64,
    stem: &'stems [u8],
    role: Role,
    case: Case,
    term: u32,
}

fn sorted_forms<'stems>(
    vocabulary: &Vocabulary,
    stems: &'stems mut Vec<u8>,
    may_spell: bool,
) -> Vec<Form<'stems>> {
    let terms = 0..vocabulary.roles.len();
    stems.extend(vocabulary.texts.bytes());
    let mut remaining = stems.as_mut_slice();
    let mut forms: Vec<Form<'_>> = terms
        .filter_map(|term| {
            let (stem, rest) = std::mem::take(&mut remaining).split_at_mut(vocabulary.texts.get(term).len());
            remaining = rest;
            // Unused terms are left out, since in a short text the 768 single-byte terms would take most of
            // the sorting.
            if !may_spell && vocabulary.counts[term] == 0 {
                return None;
            }
            let case = Case::of(stem);
            case.fold(stem);
            let prefix = u64::from_be_bytes(std::array::from_fn(|at| stem.get(at).copied().unwrap_or(0)));
            Some(Form { prefix, stem, role: vocabulary.roles[term], case, term: term as u32 })
        })
        .collect();
    forms.sort_unstable();
    forms
}

fn choose_tokens(vocabulary: Vocabulary, mut terms: Vec<u32>, min_uses: u32) -> Parse {
    let mut stems = Vec::new();
    let forms = sorted_forms(&vocabulary, &mut stems, min_uses > 1);
    let mut uses = vocabulary.counts.clone();
    let mut symbol_count = terms.len();
    for stem in forms.chunk_by(|left, right| left.stem == right.stem) {
        let tokens = stem.iter().map(|form| form.term as usize).filter(|&term| term >= SPELLING_TERMS);
        if tokens.clone().map(|term| vocabulary.counts[term]).sum::<u32>() >= min_uses {
            continue;
        }
        for term in tokens {
            let text = vocabulary.texts.get(term);
            let count = std::mem::take(&mut uses[term]);
            spelling(text, vocabulary.roles[term]).for_each(|byte| uses[byte as usize] += count);
            symbol_count += (text.len() - 1) * count as usize;
        }
    }

    let mut codebook = Codebook::default();
    let mut symbol_of = vec![SPELLED; uses.len()];
    let mut last_stem: &[u8] = &[];
    let kept = forms.iter().filter(|form| uses[form.term as usize] > 0);
    for form in kept.clone() {
        symbol_of[form.term as usize] = codebook.len() as u32;
        codebook.push_token(form.stem, form.stem == last_stem, form.role, form.case);
        last_stem = form.stem;
    }
    codebook.set_uses(kept.map(|form| uses[form.term as usize]));
    renumber(&mut terms, symbol_count, &symbol_of, &vocabulary);
    Parse { codebook, symbols: terms }
}

/// Turns terms into symbols in place. Spelling lengthens the sequence, so this works from the back.
fn renumber(sequence: &mut Vec<u32>, symbol_count: usize, symbol_of: &[u32], vocabulary: &Vocabulary) {
    let term_count = sequence.len();
    if vocabulary.counts.iter().zip(symbol_of).all(|(&count, &symbol)| count == 0 || symbol != SPELLED) {
        return sequence.iter_mut().for_each(|term| *term = symbol_of[*term as usize]);
    }
    sequence.resize(symbol_count, 0);
    let mut written = symbol_count;
    for read in (0..term_count).rev() {
        let term = sequence[read] as usize;
        let mut put = |symbol: u32| {
            written -= 1;
            sequence[written] = symbol;
        };
        match symbol_of[term] {
            SPELLED => spelling(vocabulary.texts.get(term), vocabulary.roles[term])
                .rev()
                .for_each(|byte| put(symbol_of[byte as usize])),
            symbol => put(symbol),
        }
    }
}
