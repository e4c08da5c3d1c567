//! Counts the symbols of a stream, makes their codes, and writes the lanes.

use super::alphabet::{Alphabet, MAX_CLASSES, Symbol};
use super::header::{self, Lengths};
use super::huffman;
use super::layout::{CHUNK_VALUES, MIN_CODE_BITS, for_each_code, lanes, share};
use crate::{Instructions, varint};

/// The number of bits that one store of a word is sure to hold, besides those of an unfinished byte.
const WORD_BITS: u32 = u64::BITS - u8::BITS;

/// The room for a lane's part of a chunk. It is a power of two, so that a mask can replace a bounds check.
const PART_BYTES: usize = CHUNK_VALUES * size_of::<u32>() / 2;

/// The code of a class in one context. A symbol is written as the low `len` bits of `offset + symbol`.
#[derive(Clone, Copy, Default)]
struct Code {
    offset: u32,
    len: u32,
}

/// The tables of counts and codes have a row for each context. For each class, this is the start of the row
/// in which the following symbol is looked up.
struct Rows([u16; MAX_CLASSES]);

impl Rows {
    /// Returns the index of `symbol` in the tables, and moves `row` on to the row of the next symbol.
    #[inline(always)]
    fn place(&self, row: &mut usize, symbol: Symbol) -> usize {
        let class = Alphabet::class_of(symbol);
        std::mem::replace(row, self.0[class].into()) + class
    }
}

/// The symbols of a `lane`, as one slice for each chunk.
#[inline(always)]
fn parts(symbols: &[Symbol], lane: usize) -> impl Iterator<Item = &[Symbol]> {
    let lanes = lanes(symbols.len());
    symbols.chunks(CHUNK_VALUES).map(move |chunk| {
        let share = share(chunk.len(), lanes);
        if lane + 1 < lanes { &chunk[lane * share..][..share] } else { &chunk[lane * share..] }
    })
}

/// Appends the stream of `symbols`, without their number. `max_bits` limits the length of the codes, and so
/// the size of the decoder's tables.
///
/// # Panics
/// Unless the alphabet has from 2 to 1,024 classes and at most 64 contexts, and all the symbols belong to it.
pub fn encode(
    symbols: &[Symbol],
    alphabet: &Alphabet,
    max_bits: u32,
    instructions: Instructions,
    output: &mut Vec<u8>,
) {
    if symbols.is_empty() {
        return;
    }
    let (classes, mut rows) = (alphabet.classes(), Rows([0; _]));
    for (row, class) in rows.0.iter_mut().zip(classes) {
        *row = u16::from(class.context) * classes.len() as u16;
    }
    let mut counts = vec![0; alphabet.contexts() * classes.len()];
    (0..lanes(symbols.len()))
        .flat_map(|lane| parts(symbols, lane))
        .for_each(|part| count(part, &rows, &mut counts));
    let (codes, longest) = make_codes(&counts, alphabet, symbols.len(), max_bits, output);
    let (start, mut lane_lens) = (output.len(), Vec::new());
    for lane in 0..lanes(symbols.len()) {
        let (lane_start, mut writer) =
            (output.len(), Writer { bits: 0, held: 0, rows: &rows, codes: &codes });
        let mut buffer = [0; _];
        for part in parts(symbols, lane) {
            let len = instructions.run(
                #[inline(always)]
                || writer.write(part, 2 * longest <= WORD_BITS, &mut buffer),
            );
            output.extend_from_slice(&buffer[..len]);
        }
        output.extend((writer.held > 0).then(|| (writer.bits << (u8::BITS - writer.held)) as u8));
        varint::write(&mut lane_lens, (output.len() - lane_start) as u64);
    }
    output.splice(start..start, lane_lens);
}

#[inline(never)]
fn count(part: &[Symbol], rows: &Rows, counts: &mut [u32]) {
    let mut row = 0;
    part.iter().for_each(|&symbol| counts[rows.place(&mut row, symbol)] += 1);
}

/// Writes the header. Returns the codes, in the order of `counts`, and the most bits that any symbol takes.
fn make_codes(
    counts: &[u32],
    alphabet: &Alphabet,
    total: usize,
    max_bits: u32,
    output: &mut Vec<u8>,
) -> (Vec<Code>, u32) {
    let classes = alphabet.classes();
    // A short stream gets shorter codes, since filling large decoding tables would take longer than decoding
    // it.
    let least_bits = classes.len().min(total).next_power_of_two().ilog2().max(MIN_CODE_BITS);
    let max_bits = (total / alphabet.contexts()).max(1).ilog2().min(max_bits).max(least_bits);
    let lengths: Lengths =
        counts.chunks(classes.len()).map(|counts| huffman::lengths(counts, max_bits)).collect();
    output.extend(header::write(&lengths, max_bits));
    let (mut codes, mut longest) = (vec![Code::default(); counts.len()], 0);
    for (codes, lengths) in codes.chunks_mut(classes.len()).zip(&lengths) {
        for_each_code(lengths, |class, len, code| {
            let place_bits = classes[class].place_bits();
            let offset = (code << place_bits).wrapping_sub(Alphabet::symbol(class as u32));
            codes[class] = Code { offset, len: len + place_bits };
            longest = longest.max(len + place_bits);
        });
    }
    (codes, longest)
}

/// Writes a lane, with the highest bit of each byte first.
struct Writer<'tables> {
    /// The lowest `held` of these bits do not yet make a whole byte.
    bits: u64,
    held: u32,
    rows: &'tables Rows,
    codes: &'tables [Code],
}

impl Writer<'_> {
    /// Codes `part` into `buffer`, and returns the number of whole bytes written.
    #[inline(always)]
    fn write(
        &mut self,
        part: &[Symbol],
        do_pairs_fit: bool,
        buffer: &mut [u8; PART_BYTES + size_of::<u64>()],
    ) -> usize {
        let (mut bits, mut held, mut row, mut at) = (self.bits, self.held, 0, 0);
        let Self { rows, codes, .. } = *self;
        let mut code = |symbol: Symbol| {
            let Code { offset, len } = codes[rows.place(&mut row, symbol)];
            (u64::from(offset.wrapping_add(symbol)), len)
        };
        let mut put = |(code, len): (u64, u32)| {
            (bits, held) = (bits << len | code, held + len);
            let word = bits.wrapping_shl(held.wrapping_neg()).to_be_bytes();
            buffer[at % PART_BYTES..][..word.len()].copy_from_slice(&word);
            (at, held) = (at + (held / u8::BITS) as usize, held % u8::BITS);
        };
        let (pairs, singles) = if do_pairs_fit { part.as_chunks() } else { (&[][..], part) };
        for &[first, second] in pairs {
            let (first, second) = (code(first), code(second));
            put((first.0 << second.1 | second.0, first.1 + second.1));
        }
        singles.iter().for_each(|&symbol| put(code(symbol)));
        (self.bits, self.held) = (bits, held);
        at
    }
}
