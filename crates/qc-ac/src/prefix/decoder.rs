//! Decodes the lanes of a stream side by side, a chunk at a time.

use super::alphabet::Alphabet;
use super::header;
use super::lanes::{LEN_BITS, Lanes};
use super::layout::{CHUNK_VALUES, MAX_LANES, for_each_code, lanes};
use crate::field::{FieldError, check, take_number};
use crate::{Instructions, memory};

/// A decoder for up to 64 contexts, and for values below 2^20 whose places take up to 16 bits.
pub type NarrowDecoder<'bytes> = Decoder<'bytes, 6>;

/// A decoder for up to 4 contexts, and for values below 2^24 whose places take up to 20 bits.
pub type WideDecoder<'bytes> = Decoder<'bytes, 2>;

/// Reads a stream. Even damaged input gives only values below the [limit](Alphabet::limit) of the alphabet.
#[derive(Debug)]
pub struct Decoder<'bytes, const CONTEXT_BITS: u32> {
    /// For each context, an entry for each string of `code_bits` bits.
    table: Vec<u32>,
    code_bits: u32,
    /// The input from the start of the first lane to its end.
    bytes: &'bytes [u8],
    /// The position of each lane in `bytes`, in bits.
    positions: [usize; MAX_LANES],
    /// The end of each lane in `bytes`, in bytes.
    ends: [usize; MAX_LANES],
    lanes: usize,
    /// The number of values that have not been decoded.
    unread: usize,
    /// For each value of a chunk, the 32 bits from the start of its code.
    windows: Vec<u32>,
    instructions: Instructions,
}

impl<'bytes, const CONTEXT_BITS: u32> Decoder<'bytes, CONTEXT_BITS> {
    const VALUE_SHIFT: u32 = Lanes::<CONTEXT_BITS>::VALUE_SHIFT;

    /// Takes a stream of `count` values from the front of `input`.
    ///
    /// # Errors
    /// If the stream's codes are invalid, or its lanes are longer than the input.
    pub fn new(
        input: &mut &'bytes [u8],
        alphabet: &Alphabet,
        count: usize,
        instructions: Instructions,
    ) -> Result<Self, FieldError> {
        debug_assert!(
            alphabet.contexts() <= 1 << CONTEXT_BITS
                && alphabet.limit() <= 1 << (u32::BITS - Self::VALUE_SHIFT)
        );
        let mut decoder = Self {
            table: Vec::new(),
            code_bits: 0,
            bytes: &[],
            positions: [0; _],
            ends: [0; _],
            lanes: lanes(count),
            unread: count,
            windows: vec![0; count.min(CHUNK_VALUES)],
            instructions,
        };
        if count > 0 {
            instructions.run(
                #[inline(always)]
                || decoder.read_codes(input, alphabet),
            )?;
            let mut end = 0;
            for lane in 0..lanes(count) {
                decoder.positions[lane] = u8::BITS as usize * end;
                end += take_number(input, "length of a lane", input.len())?;
                check("length of the lanes", end as u64, 0..=input.len().min(usize::MAX >> 4))?;
                decoder.ends[lane] = end;
            }
            (decoder.bytes, *input) = (*input, &input[end..]);
        }
        Ok(decoder)
    }

    #[inline(always)]
    fn read_codes(&mut self, input: &mut &[u8], alphabet: &Alphabet) -> Result<(), FieldError> {
        let classes = alphabet.classes();
        let (code_bits, lengths) = header::read(input, classes.len(), alphabet.contexts())?;
        check("number of codes in the first context", lengths[0].len() as u64, 2..=classes.len())?;
        // A context without a code gets no row in the table, and uses the row of context 0.
        let (mut rows, mut used) = (vec![0; lengths.len()], 0);
        for (row, _) in rows.iter_mut().zip(&lengths).filter(|(_, lengths)| !lengths.is_empty()) {
            (*row, used) = (used, used + 1);
        }
        let table_len = (used as usize).next_power_of_two() << code_bits;
        self.table = memory::with_capacity(table_len);
        self.table.resize(table_len, 0);
        self.code_bits = code_bits;
        let codes = lengths.iter().filter(|lengths| !lengths.is_empty());
        for (table, lengths) in self.table.chunks_exact_mut(1 << code_bits).zip(codes) {
            for_each_code(
                lengths,
                #[inline(always)]
                |class, len, code| {
                    let (class, spare_bits) = (classes[class], code_bits - len);
                    let addend = class.first.wrapping_sub(code << class.place_bits());
                    let entry = addend << Self::VALUE_SHIFT | rows[usize::from(class.context)] << LEN_BITS;
                    table[(code as usize) << spare_bits..][..1 << spare_bits]
                        .fill(entry | (len + class.place_bits()));
                },
            );
        }
        Ok(())
    }

    /// How many values the next chunk has, which is 0 at the end.
    #[inline(always)]
    fn chunk_len(&self) -> usize {
        self.unread.min(CHUNK_VALUES)
    }

    /// Decodes the next chunk to the start of `values`, and returns its length.
    ///
    /// # Panics
    /// If `values` is shorter than the chunk.
    pub fn read_chunk(&mut self, values: &mut [u32]) -> usize {
        let len @ 1.. = self.chunk_len() else { return 0 };
        let lanes = Lanes::<CONTEXT_BITS>::new(&self.table, self.code_bits, self.bytes);
        let (positions, values, windows) =
            (&mut self.positions[..self.lanes], &mut values[..len], &mut self.windows[..len]);
        self.instructions.run(
            #[inline(always)]
            move || lanes.read(positions, values, windows),
        );
        self.unread -= len;
        len
    }

    /// Checks that every value has been read, and that each lane has ended where it should.
    ///
    /// # Errors
    /// If values are left, or a lane has not ended in its last byte.
    pub fn finish(self) -> Result<(), FieldError> {
        memory::recycle(self.table);
        check("number of unused values", self.unread as u64, 0..=0)?;
        for (position, end) in self.positions.into_iter().zip(self.ends) {
            check("end of a lane", position.div_ceil(u8::BITS as usize) as u64, end..=end)?;
        }
        Ok(())
    }
}
