//! The codebook as a series of small fields, each with the contexts that predict it.
//!
//! Stems are front-coded. The caller supplies the entropy coder, so this crate knows no model.

use qc_tiling::Level;

use crate::case::Case;
use crate::token::MAX_TOKEN_BYTES;
use crate::{Codebook, Error, Role};

/// Every field is below this.
pub const FIELD_VALUES: u16 = END + 1;

/// The number of contexts that come with a field.
pub const FIELD_CONTEXTS: usize = 5;

/// What both sides know when a field is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldContexts {
    /// Whether it is a count or a code, and so usually below a dozen, rather than any byte.
    pub is_small: bool,
    /// Things that predict it, from the most general to the most particular.
    pub values: [u32; FIELD_CONTEXTS],
}

/// Ends a stem, its forms, the tokens or the phrases.
const END: u16 = 256;

const MAX_WEIGHT_CLASS: u16 = 31;

/// A token's number takes this many byte-wide fields.
const TOKEN_FIELDS: u32 = 3;

#[derive(Clone, Copy)]
enum Field {
    SharedLength,
    FirstByte,
    Byte,
    Form,
    Weight,
    Level,
    Token,
}

impl Field {
    /// Contexts are the low 28 bits of `values`, under the kind of field.
    fn contexts(self, values: [u32; FIELD_CONTEXTS]) -> FieldContexts {
        let is_small = !matches!(self, Self::FirstByte | Self::Byte | Self::Token);
        FieldContexts { is_small, values: values.map(|value| value << 4 | self as u32) }
    }
}

/// What has been said of the stem in hand and the one before it.
#[derive(Default)]
struct Stems {
    previous: Vec<u8>,
    current: Vec<u8>,
    shared: usize,
    /// One more than the code of the stem's latest form, or 0 before its first.
    form: u32,
    previous_forms: u32,
    forms: u32,
    weight: u32,
}

/// The last `count` bytes of `stem`, in 28 bits.
fn ending(stem: &[u8], count: usize) -> u32 {
    stem[stem.len().saturating_sub(count)..].iter().fold(0, |sum, &byte| sum * 67 + u32::from(byte) + 1)
}

impl Stems {
    fn shared_length_contexts(&self) -> FieldContexts {
        let (len, shared) = (self.current.len() as u32, self.shared as u32);
        let with_length = |value: u32| value << 8 | len;
        Field::SharedLength.contexts([
            0,
            len,
            shared,
            with_length(shared),
            with_length(ending(&self.current, 2)),
        ])
    }

    fn begin(&mut self, shared: usize) {
        self.previous.clone_from(&self.current);
        self.current.truncate(shared);
        self.shared = shared;
        self.previous_forms = std::mem::take(&mut self.forms);
        self.form = 0;
    }

    fn byte_contexts(&self) -> FieldContexts {
        let [one, two, three, four] = [1, 2, 3, 4].map(|count| ending(&self.current, count));
        let new_bytes = self.current.len() - self.shared;
        if new_bytes > 0 {
            return Field::Byte.contexts([self.current.len().min(12) as u32, one, two, three, four]);
        }
        // The order of the stems puts this byte above the one it replaces.
        let replaced = self.previous.get(self.shared).map_or(END, |&byte| byte.into());
        let mut contexts =
            Field::FirstByte.contexts([replaced.into(), 0, 0, 0, one << 9 | u32::from(replaced)]);
        contexts.values[1..4].copy_from_slice(&Field::Byte.contexts([0, one, two, three, 0]).values[1..4]);
        contexts
    }

    fn form_contexts(&self) -> FieldContexts {
        let (len, after) = (self.current.len().min(15) as u32, |value: u32| value << 5 | self.form);
        let kinship = self.previous_forms << 3 | self.shared.min(7) as u32;
        let values = [len, self.weight, kinship, ending(&self.current, 1), ending(&self.current, 3)];
        Field::Form.contexts(values.map(after))
    }

    fn weight_contexts(&self) -> FieldContexts {
        let (len, of_form) = (self.current.len().min(15) as u32, |value: u32| value << 5 | self.form);
        let kinship = self.weight << 4 | ((self.current.len() - self.shared).min(7) as u32) << 1;
        let is_first = u32::from(self.forms.count_ones() == 1);
        Field::Weight
            .contexts([is_first, len, kinship | is_first, self.forms, ending(&self.current, 2)].map(of_form))
    }

    fn set_form(&mut self, code: u16) {
        self.form = u32::from(code) + 1;
        self.forms |= 1 << code;
    }
}

fn phrase_contexts(field: Field, value: u32) -> FieldContexts {
    field.contexts([0, value, value, 0, 0])
}

/// The contexts of one byte of a phrase's token, given its higher bytes and the token before.
fn token_contexts(place: u32, higher: u32, before: u32) -> FieldContexts {
    let known = higher << 2 | place;
    Field::Token.contexts([place, known, known, known ^ before << 8, known ^ before << 8])
}

impl Codebook {
    /// Hands every field of the codebook to `put`, which should entropy-code it.
    pub fn write(&self, mut put: impl FnMut(u16, FieldContexts)) {
        self.write_tokens(&mut put);
        let mut first_token = 0;
        for (phrase, entry) in self.phrases.iter().zip(&self.entries[self.token_count()..]) {
            put(phrase.level.row() as u16, phrase_contexts(Field::Level, 0));
            let mut before = std::mem::replace(&mut first_token, phrase.tokens[0]);
            for &token in &phrase.tokens {
                for place in (0..TOKEN_FIELDS).rev() {
                    let known = token >> (8 * place);
                    put(known as u16 & 0xFF, token_contexts(place, known >> 8, before));
                }
                before = token;
            }
            put(entry.weight_class.into(), phrase_contexts(Field::Weight, 0));
        }
        put(END, phrase_contexts(Field::Level, 0));
    }

    fn write_tokens(&self, put: &mut impl FnMut(u16, FieldContexts)) {
        let mut stems = Stems::default();
        let mut stem = Vec::new();
        for forms in self.entries[..self.token_count()].chunk_by(|left, right| left.stem == right.stem) {
            self.text(&forms[0]).clone_into(&mut stem);
            forms[0].case.fold(&mut stem);
            let shared = stem.iter().zip(&stems.current).take_while(|(left, right)| left == right).count();
            put(shared as u16, stems.shared_length_contexts());
            stems.begin(shared);
            for &byte in &stem[shared..] {
                put(byte.into(), stems.byte_contexts());
                stems.current.push(byte);
            }
            put(END, stems.byte_contexts());
            for form in forms {
                let code = form.role as u16 * Case::ALL.len() as u16 + form.case as u16;
                put(code, stems.form_contexts());
                stems.set_form(code);
                put(form.weight_class.into(), stems.weight_contexts());
                stems.weight = form.weight_class.into();
            }
            put(END, stems.form_contexts());
        }
        put(END, stems.shared_length_contexts());
    }

    /// Rebuilds the codebook of a text of `text_len` bytes from the fields that `get` returns.
    ///
    /// # Errors
    /// If the fields are not a codebook, or describe a larger one than such a text can have.
    pub fn read(text_len: usize, mut get: impl FnMut(FieldContexts) -> u16) -> Result<Self, Error> {
        let mut reader = Reader { codebook: Self::default(), get: &mut get, text_len };
        reader.tokens()?;
        reader.phrases()?;
        Ok(reader.codebook)
    }
}

struct Reader<Get> {
    codebook: Codebook,
    get: Get,
    text_len: usize,
}

fn require(condition: bool, otherwise: &'static str) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Malformed(otherwise)) }
}

const TOO_LARGE: &str = "more entries than its text could need";

impl<Get: FnMut(FieldContexts) -> u16> Reader<Get> {
    /// The next field, unless it ends a list.
    fn item(&mut self, contexts: FieldContexts) -> Option<u16> {
        Some((self.get)(contexts)).filter(|&value| value < END)
    }

    fn tokens(&mut self) -> Result<(), Error> {
        let mut stems = Stems::default();
        while let Some(shared) = self.item(stems.shared_length_contexts()) {
            require(usize::from(shared) <= stems.current.len(), "a prefix longer than the stem before")?;
            stems.begin(shared.into());
            while let Some(byte) = self.item(stems.byte_contexts()) {
                require(stems.current.len() < MAX_TOKEN_BYTES, "an overlong token")?;
                stems.current.push(byte as u8);
            }
            require(stems.current > stems.previous, "stems out of order")?;
            self.forms(&mut stems)?;
        }
        Ok(())
    }

    fn forms(&mut self, stems: &mut Stems) -> Result<(), Error> {
        while let Some(code) = self.item(stems.form_contexts()) {
            let (role, case) = (usize::from(code) / Case::ALL.len(), usize::from(code) % Case::ALL.len());
            require(role < Role::ALL.len() && u32::from(code) >= stems.form, "a form out of order")?;
            let fits_text = self.codebook.bytes.len() + stems.current.len() <= self.text_len;
            require(fits_text && self.codebook.has_room(stems.current.len()), TOO_LARGE)?;
            self.codebook.push_token(&stems.current, stems.form > 0, Role::ALL[role], Case::ALL[case]);
            stems.set_form(code);
            stems.weight = self.weight(stems.weight_contexts())?.into();
        }
        require(stems.form > 0, "a stem without a form")
    }

    /// Reads the weight class of the latest entry.
    fn weight(&mut self, contexts: FieldContexts) -> Result<u16, Error> {
        let class = (self.get)(contexts);
        require(class <= MAX_WEIGHT_CLASS, "an impossible weight")?;
        if let Some(entry) = self.codebook.entries.last_mut() {
            entry.weight_class = class as u8;
        }
        Ok(class)
    }

    fn phrases(&mut self) -> Result<(), Error> {
        let token_count = self.codebook.token_count();
        let mut tokens: Vec<u32> = Vec::new();
        while let Some(row) = self.item(phrase_contexts(Field::Level, 0)) {
            let level = Level::of_row(row.into()).ok_or(Error::Malformed("a phrase of no known length"))?;
            let mut before = tokens.first().copied().unwrap_or(0);
            tokens.clear();
            for _ in 0..level.words() {
                before = (0..TOKEN_FIELDS).rev().fold(0, |higher, place| {
                    higher << 8 | u32::from((self.get)(token_contexts(place, higher, before)) & 0xFF)
                });
                require((before as usize) < token_count, "a phrase of unknown tokens")?;
                tokens.push(before);
            }
            require(
                self.codebook.phrases.len() < token_count && self.codebook.push_phrase(level, &tokens),
                TOO_LARGE,
            )?;
            self.weight(phrase_contexts(Field::Weight, 0))?;
        }
        Ok(())
    }
}
