//! One prefix code. A symbol that has no code word is written as the escape's word, followed by the symbol in
//! plain bits.

use qc_ac::field::{FieldError, check};

use super::alphabet::Coded;
use super::bits::{BitReader, BitWriter};
use crate::prefix;

const MAX_BITS: u8 = 10;

/// A length takes this many bits when a code is sent, and in an entry of the table.
const LENGTH_BITS: u32 = 4;

/// A run of symbols without words is sent as a length of 0, and then a count in this many bits.
const RUN_BITS: u32 = 5;

pub(super) struct Code<const SYMBOLS: usize> {
    pub(super) lengths: [u8; SYMBOLS],
    words: [u16; SYMBOLS],
    /// The decoding table, indexed by the next bits of input. An entry has a word's length in its low bits
    /// and the symbol above them. Bits that match no word give the escape.
    table: [u16; 1 << MAX_BITS],
}

impl<const SYMBOLS: usize> Code<SYMBOLS> {
    const ESCAPE: usize = SYMBOLS - 1;
    const PLAIN_BITS: u32 = SYMBOLS.next_power_of_two().ilog2();

    /// The word lengths of the best code for `counts`.
    pub(super) fn lengths_for(counts: &[u32; SYMBOLS]) -> [u8; SYMBOLS] {
        prefix::lengths(counts, MAX_BITS)
    }

    pub(super) fn check(lengths: &[u8; SYMBOLS]) -> Result<(), FieldError> {
        check("length of a word", lengths.iter().copied().fold(0, u8::max).into(), 0..=MAX_BITS.into())?;
        prefix::fullness(lengths).is_le().then_some(()).ok_or(FieldError::Unreadable("prefix code"))
    }

    /// The code with these `lengths`, which must have passed [`check`](Self::check).
    pub(super) fn new(lengths: [u8; SYMBOLS]) -> Self {
        let (words, mut table) = (prefix::words(&lengths), [(Self::ESCAPE << LENGTH_BITS) as u16; _]);
        for (symbol, (&word, len)) in (0..).zip(words.iter().zip(lengths)).filter(|(_, (_, len))| *len > 0) {
            let spare = MAX_BITS - len;
            table[usize::from(word) << spare..][..1 << spare].fill(symbol << LENGTH_BITS | u16::from(len));
        }
        Self { lengths, words, table }
    }

    /// The number of bits that `symbol` takes in a code with these `lengths`.
    #[inline(always)]
    pub(super) fn bits(lengths: &[u8; SYMBOLS], symbol: usize) -> u32 {
        match lengths[symbol] {
            0 => u32::from(lengths[Self::ESCAPE]) + Self::PLAIN_BITS,
            len => len.into(),
        }
    }

    #[inline(always)]
    pub(super) fn price(&self, coded: Coded) -> u32 {
        Self::bits(&self.lengths, coded.symbol) + coded.extra_bits
    }

    #[inline(always)]
    pub(super) fn write(&self, writer: &mut BitWriter<'_>, Coded { symbol, extra, extra_bits }: Coded) {
        let word = match self.lengths[symbol] {
            0 => usize::from(self.words[Self::ESCAPE]) << Self::PLAIN_BITS | symbol,
            _ => self.words[symbol].into(),
        };
        writer.put(word, Self::bits(&self.lengths, symbol));
        writer.put(extra, extra_bits);
    }

    /// Reads a symbol, which takes at most 19 bits. After an escape the result may be beyond the alphabet.
    #[inline(always)]
    pub(super) fn read(&self, reader: &mut BitReader<'_>) -> usize {
        let entry = self.table[reader.peek(MAX_BITS.into())];
        reader.take(u32::from(entry) % (1 << LENGTH_BITS));
        match usize::from(entry >> LENGTH_BITS) {
            symbol if symbol == Self::ESCAPE => reader.take(Self::PLAIN_BITS),
            symbol => symbol,
        }
    }

    /// The fields that send `lengths`, each with its number of bits.
    pub(super) fn fields(lengths: &[u8; SYMBOLS]) -> impl Iterator<Item = (usize, u32)> {
        let runs =
            lengths.chunk_by(|&left, &right| left | right == 0).flat_map(|run| run.chunks(1 << RUN_BITS));
        runs.map(|run| {
            if run[0] == 0 { (run.len() - 1, LENGTH_BITS + RUN_BITS) } else { (run[0].into(), LENGTH_BITS) }
        })
    }

    pub(super) fn receive(reader: &mut BitReader<'_>) -> Result<Self, FieldError> {
        let (mut lengths, mut symbol) = ([0; SYMBOLS], 0);
        while symbol < SYMBOLS {
            reader.refill();
            lengths[symbol] = reader.take(LENGTH_BITS) as u8;
            symbol += 1 + if lengths[symbol] == 0 { reader.take(RUN_BITS) } else { 0 };
        }
        Self::check(&lengths).map(|()| Self::new(lengths))
    }
}
