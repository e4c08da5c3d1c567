//! What each symbol stands for.

use qc_tiling::Level;

use crate::case::Case;

/// The most entries in a codebook, and the most bytes of text that they may hold in total.
pub(crate) const MAX_SYMBOLS: usize = 1 << 20;
pub(crate) const MAX_BYTES: usize = 1 << 25;

pub(crate) const MAX_WEIGHT_CLASS: u16 = 31;

/// What kind of text a symbol is, which decides where a space is implied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// A word or number. After another, it implies a space.
    Word,
    /// A word or number that follows another with nothing between.
    Glued,
    /// Punctuation, blanks or a character that stands alone.
    Mark,
    /// The first byte of a word that is spelled out.
    OpeningByte,
    /// A later byte of a word that is spelled out.
    InnerByte,
    /// A byte of anything else that is spelled out.
    PlainByte,
}

impl Role {
    pub(crate) const ALL: [Self; 6] =
        [Self::Word, Self::Glued, Self::Mark, Self::OpeningByte, Self::InnerByte, Self::PlainByte];

    /// A space is implied between a symbol that ends a word and one that opens a word.
    pub(crate) const fn opens_word(self) -> bool {
        matches!(self, Self::Word | Self::OpeningByte)
    }

    /// Whether a space is implied between this and a [`Word`](Self::Word) after it.
    pub const fn ends_word(self) -> bool {
        !matches!(self, Self::Mark | Self::PlainByte)
    }
}

/// One symbol of a [`Codebook`]: a token, a byte or a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol<'codebook> {
    /// The bytes it stands for, without any space implied before it.
    pub text: &'codebook [u8],
    /// The role of its first token.
    pub role: Role,
    /// The role of its last token, which differs from `role` only in a phrase.
    pub last_role: Role,
    /// The tokens of a phrase, a Fibonacci number of them. A token has none.
    pub phrase: &'codebook [u32],
    /// A number that is shared by tokens that differ only in ASCII case or in role.
    pub stem: u32,
    /// The bit length of the number of times it is used.
    pub weight_class: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    start: u32,
    len: u32,
    pub(crate) stem: u32,
    pub(crate) role: Role,
    last_role: Role,
    pub(crate) case: Case,
    pub(crate) weight_class: u8,
}

/// A phrase of `level.words()` tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Phrase {
    pub(crate) level: Level,
    pub(crate) tokens: Box<[u32]>,
}

/// The tokens of a text in the order of their stems, then its phrases. A symbol is an index into these.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codebook {
    pub(crate) bytes: Vec<u8>,
    pub(crate) entries: Vec<Entry>,
    /// The tokens of each phrase. The phrases are the last `phrases.len()` entries.
    pub(crate) phrases: Vec<Phrase>,
}

impl Codebook {
    /// The fixed codebook in which symbol k is byte k, for data too short to pay for its own.
    /// Its weights favour the bytes of ASCII text.
    pub fn of_bytes() -> Self {
        let mut codebook = Self::default();
        for byte in 0..=u8::MAX {
            codebook.push_token(&[byte], false, Role::PlainByte, Case::Verbatim);
            codebook.entries[usize::from(byte)].weight_class = match byte {
                b' ' => 11,
                b'a'..=b'z' | b'\n' => 8,
                b'!'..=b'~' | b'\0' | b'\t' | b'\r' => 5,
                // Not class 1, which would tell a model that the byte occurs only once.
                _ => 2,
            };
        }
        codebook
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no symbols, as for an empty text.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The symbol of that number, if there is one.
    #[inline]
    pub fn get(&self, symbol: u32) -> Option<Symbol<'_>> {
        let entry = self.entries.get(symbol as usize)?;
        let phrase =
            (symbol as usize).checked_sub(self.token_count()).map(|phrase| &self.phrases[phrase].tokens);
        Some(Symbol {
            text: self.text(entry),
            role: entry.role,
            last_role: entry.last_role,
            phrase: phrase.map_or(&[], |tokens| tokens),
            stem: entry.stem,
            weight_class: entry.weight_class,
        })
    }

    /// Every symbol, in order.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol<'_>> {
        (0..).map_while(|symbol| self.get(symbol))
    }

    /// Sets the weight classes from the symbols that are to be coded. Numbers beyond the codebook are ignored.
    pub fn weigh(&mut self, symbols: impl IntoIterator<Item = u32>) {
        self.set_uses(self.uses(symbols));
    }

    /// Sets each symbol's weight class from its number of uses.
    pub(crate) fn set_uses(&mut self, uses: impl IntoIterator<Item = u32>) {
        for (entry, uses) in self.entries.iter_mut().zip(uses) {
            entry.weight_class = (u32::BITS - uses.leading_zeros()).min(MAX_WEIGHT_CLASS.into()) as u8;
        }
    }

    pub(crate) fn uses(&self, symbols: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut uses = vec![0; self.len() + 1];
        symbols.into_iter().for_each(|symbol| uses[self.len().min(symbol as usize)] += 1);
        uses.pop();
        uses
    }

    pub(crate) fn token_count(&self) -> usize {
        self.entries.len() - self.phrases.len()
    }

    pub(crate) fn text(&self, entry: &Entry) -> &[u8] {
        &self.bytes[entry.range()]
    }

    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.len() < MAX_SYMBOLS && self.bytes.len() + bytes <= MAX_BYTES
    }

    /// Adds a token. `same_stem` says that it is another form of the one before.
    pub(crate) fn push_token(&mut self, stem: &[u8], same_stem: bool, role: Role, case: Case) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(stem);
        case.apply(&mut self.bytes[start..]);
        self.push_entry(start, same_stem, [role; 2], case);
    }

    /// Adds a phrase of tokens that are in the codebook already, unless the codebook is full.
    pub(crate) fn push_phrase(&mut self, level: Level, tokens: &[u32]) -> bool {
        let entry = |token: u32| self.entries[token as usize];
        if !self.has_room(tokens.iter().map(|&token| entry(token).range().len() + 1).sum()) {
            return false;
        }
        let start = self.bytes.len();
        let mut after_word = false;
        for &token in tokens {
            let entry = self.entries[token as usize];
            if after_word && entry.role.opens_word() {
                self.bytes.push(b' ');
            }
            self.bytes.extend_from_within(entry.range());
            after_word = entry.role.ends_word();
        }
        let roles = [tokens[0], tokens[tokens.len() - 1]].map(|token| self.entries[token as usize].role);
        self.push_entry(start, false, roles, Case::Verbatim);
        self.phrases.push(Phrase { level, tokens: tokens.into() });
        true
    }

    fn push_entry(&mut self, start: usize, same_stem: bool, [role, last_role]: [Role; 2], case: Case) {
        let stem = self.entries.last().map_or(0, |last| last.stem + u32::from(!same_stem));
        let (start, len) = (start as u32, (self.bytes.len() - start) as u32);
        self.entries.push(Entry { start, len, stem, role, last_role, case, weight_class: 0 });
    }
}

impl Entry {
    pub(crate) fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    pub(crate) fn ends_word(&self) -> bool {
        self.last_role.ends_word()
    }
}
