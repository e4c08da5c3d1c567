//! Codes a block, a part at a time.

mod byte_copies;
mod codebook;
mod cuts;
mod key;
mod kinds;
mod matching;
mod phrases;
mod token_copies;
mod tuning;
mod vocabulary;
mod word_copies;

use qc_ac::memory::{recycle, with_capacity};
use qc_ac::prefix::{self, Alphabet, Symbol, bucket};
use qc_ac::{Instructions, varint};
use qc_codebook::{MAX_TEXT_BYTES, Size};

use super::SIZED;
use super::part::{Header, Mode};
use super::values::{self, Grain, HISTORY_ITEMS};
use codebook::Codebook;
use cuts::Cuts;
pub(crate) use tuning::Effort;
use tuning::Search;
use vocabulary::Vocabulary;

/// Multipliers for hashing.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
const SCRAMBLER: u64 = 0xD6E8_FEB8_6659_FD93;

/// Noise is stored unless at least one byte in this many is copied.
const MAX_COPY_RARITY: usize = 64;

/// If tokens are longer than this on average, most were cut at the length limit, so the text has no real
/// words.
const MAX_MEAN_TOKEN_BYTES: usize = 11;

/// With fewer different tokens, rounding each code to whole bits wastes too much.
const MIN_ENTRIES: usize = 24;

struct Writer {
    effort: Effort,
    instructions: Instructions,
    payload: Vec<u8>,
    /// The bytes of the block that are left, including the current part.
    unwritten: usize,
    /// The most tokens or items, and the most entries, of any part.
    size: Size,
}

/// A part that is made of tokens.
struct Parsed {
    mode: Mode,
    /// How many values the decoder has to remember: all the tokens in [`Mode::Tokens`], and the items in its
    /// history in [`Mode::Words`].
    tokens: usize,
    items: Vec<u32>,
    distances: Vec<u32>,
    vocabulary: Vocabulary,
}

/// Returns the parameters and the payload of `data`. Level 0 codes any data. Higher levels treat all of it as
/// words, and return `None` if it has no words, or too few or too many different ones. At any level, the
/// result is `None` if `data` is empty or longer than [`MAX_TEXT_BYTES`].
pub(crate) fn encode(
    data: &[u8],
    effort: Effort,
    instructions: Instructions,
    progress: &dyn Fn(usize, usize),
) -> Option<(Vec<u8>, Vec<u8>)> {
    if !(1..=MAX_TEXT_BYTES).contains(&data.len()) {
        return None;
    }
    // A block of at least `MIN_STATED_SYMBOLS` bytes states its size, even if it has no words.
    let size = Size { symbols: data.len().min(Size::MIN_STATED_SYMBOLS), entries: 0 };
    let payload = with_capacity(data.len() / 2);
    let mut writer = Writer { effort, instructions, payload, unwritten: data.len(), size };
    while writer.unwritten > 0 {
        let (done, progress) = (data.len() - writer.unwritten, |done| progress(done, data.len()));
        writer.unwritten -= writer.write_first_part(&data[done..], &|bytes| progress(done + bytes))?;
        progress(data.len() - writer.unwritten);
    }
    let params = writer.size.to_bytes().map(|[symbols, entries]| vec![SIZED, symbols, entries]);
    Some((params.unwrap_or_default(), writer.payload))
}

/// About the most working memory that coding `len` bytes takes at `level`, if its words make a parse of this `size`.
pub(crate) fn encoding_memory(len: usize, Size { symbols, entries }: Size, level: u8) -> u64 {
    /// Level 0 needs a symbol for every byte, and the copies or the codebook as well.
    const ONE_PASS_BYTES_PER_BYTE: u64 = 6;
    /// A token with its share of the copies.
    const BYTES_PER_TOKEN: u64 = 6;
    /// What a second parse adds for each token.
    const REPARSED_BYTES_PER_TOKEN: u64 = 4;
    /// An entry's key, count, slots and symbols, with room for their vectors to double.
    const BYTES_PER_ENTRY: u64 = 112;
    let effort = Effort::of(level);
    let Some(search) = effort.search else {
        return ONE_PASS_BYTES_PER_BYTE * len.min(effort.max_part_bytes) as u64;
    };
    let per_token = BYTES_PER_TOKEN + search.cheapest.map_or(0, |_| REPARSED_BYTES_PER_TOKEN);
    let tables = crate::prices::table_memory([Some(search.greedy), search.cheapest], symbols);
    per_token * symbols as u64 + BYTES_PER_ENTRY * entries.min(effort.max_entries) as u64 + tables
}

impl Writer {
    /// Writes the part that `rest` begins with, and returns its length. `progress` is told how many of its
    /// bytes are done.
    fn write_first_part(&mut self, rest: &[u8], progress: &dyn Fn(usize)) -> Option<usize> {
        let len = rest.len().div_ceil(rest.len().div_ceil(self.effort.max_part_bytes));
        if let Some(search) = &self.effort.search {
            self.write_words(len, self.parse_tokens(&rest[..len], search, progress)?);
            return Some(len);
        }
        let (len, has_words) =
            if len < self.effort.min_words_bytes { (len, false) } else { kinds::first_stretch(&rest[..len]) };
        match has_words.then(|| self.parse_words(&rest[..len])).flatten() {
            Some(parsed) => self.write_words(len, parsed),
            None => self.write_bytes(&rest[..len]),
        }
        Some(len)
    }

    /// Level 0's parse, which finds copies among the bytes and then numbers only the remaining tokens.
    fn parse_words(&self, text: &[u8]) -> Option<Parsed> {
        let cuts = self.instructions.run(
            #[inline(always)]
            || Cuts::new(text),
        );
        let (mut items, distances) = self.instructions.run(
            #[inline(always)]
            || word_copies::find(text, &cuts),
        );
        drop(cuts);
        let vocabulary = Vocabulary::new(text, &mut items, self.effort.max_entries, self.instructions)?;
        Some(Parsed {
            mode: Mode::Words,
            tokens: items.len().min(HISTORY_ITEMS),
            items,
            distances,
            vocabulary,
        })
    }

    /// The parse of levels 1 to 3, which numbers all tokens and then finds copies among the numbers.
    fn parse_tokens(&self, text: &[u8], search: &Search, progress: &dyn Fn(usize)) -> Option<Parsed> {
        let mut items = self.instructions.run(
            #[inline(always)]
            || Cuts::new(text).all(text.len()),
        );
        if MAX_MEAN_TOKEN_BYTES * items.len() < text.len() {
            return None;
        }
        let mut vocabulary = Vocabulary::new(text, &mut items, self.effort.max_entries, self.instructions)
            .filter(|vocabulary| vocabulary.keys.len() >= MIN_ENTRIES)?;
        progress(text.len() / 4);
        for _ in 0..search.phrase_rounds {
            phrases::join(&mut items, &mut vocabulary, search.sampling, self.effort.max_entries);
        }
        let (tokens, halfway) = (items.len(), || progress(text.len() / 2));
        let distances = token_copies::replace(&mut items, &mut vocabulary, search, &self.effort, &halfway);
        Some(Parsed { mode: Mode::Tokens, tokens, items, distances, vocabulary })
    }

    fn write_words(&mut self, len: usize, Parsed { mode, tokens, mut items, distances, vocabulary }: Parsed) {
        let detail = self.effort.detail(items.len());
        self.write_header(mode, detail.grain, len, items.len(), distances.len());
        if mode == Mode::Tokens {
            varint::write(&mut self.payload, tokens as u64);
        }
        let codebook = Codebook::new(&vocabulary, detail);
        codebook.write(self.instructions, &mut self.payload);
        self.size =
            Size { symbols: self.size.symbols.max(tokens), entries: self.size.entries.max(codebook.len()) };
        let (alphabet, symbols) = codebook.symbols();
        items.iter_mut().for_each(|item| *item = symbols[*item as usize]);
        recycle(symbols);
        self.write_streams(items, &alphabet, distances, detail.grain);
    }

    fn write_bytes(&mut self, data: &[u8]) {
        let (sequences, distances) = self.instructions.run(
            #[inline(always)]
            || byte_copies::find(data),
        );
        let copied = byte_copies::copied_bytes(&sequences);
        if MAX_COPY_RARITY * copied < data.len() && kinds::is_noise(data) {
            self.write_header(Mode::Stored, Grain::One, data.len(), 0, 0);
            return self.payload.extend_from_slice(data);
        }
        let count = data.len() - copied + sequences.len();
        let grain = self.effort.grain(count);
        let alphabet = values::byte_items(grain);
        let items = self.instructions.run(
            #[inline(always)]
            || byte_copies::symbols(data, &sequences, alphabet),
        );
        recycle(sequences);
        self.write_header(Mode::Bytes, grain, data.len(), count, distances.len());
        self.write_streams(items, alphabet, distances, grain);
    }

    fn write_header(&mut self, mode: Mode, grain: Grain, len: usize, items: usize, distances: usize) {
        Header { mode, grain, len, items, distances }.write(self.unwritten, &mut self.payload);
    }

    fn write_streams(
        &mut self,
        items: Vec<Symbol>,
        alphabet: &Alphabet,
        mut distances: Vec<u32>,
        grain: Grain,
    ) {
        self.instructions.run(
            #[inline(always)]
            || distances.iter_mut().for_each(|distance| *distance = bucket(*distance)),
        );
        for (symbols, alphabet) in [(items, alphabet), (distances, values::distances(grain))] {
            prefix::encode(&symbols, alphabet, self.effort.code_bits, self.instructions, &mut self.payload);
            recycle(symbols);
        }
    }
}
