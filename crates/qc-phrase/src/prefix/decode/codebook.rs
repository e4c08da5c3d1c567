//! Reads a codebook into tables that give the text of each value.

use qc_ac::Instructions;
use qc_ac::field::{FieldError, check, take_number};
use qc_ac::memory::{load, recycle, zeroed};
use qc_ac::prefix::{Alphabet, CHUNK_VALUES, NarrowDecoder};

use crate::Error;
use crate::prefix::numbering::{self, Detail, MAX_ENTRIES, TAGS};
use crate::prefix::part::Header;
use crate::prefix::spelling::{self, LENGTH_BITS, LOW_BYTES, MAX_TOKEN_BYTES};
use crate::prefix::values::{FIRST_LITERAL, Grain, OPENS_WORD, kind_and_len};

/// The bytes of a token, padded with spaces.
pub(super) type Text = [u8; MAX_TOKEN_BYTES + 1];

/// How writing a value moves the position in the text. The two flags are 0 or 1.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(align(4))]
pub(super) struct Step {
    /// The number of bytes to move on. For a word, this includes the space after it.
    pub(super) len: u16,
    /// Whether the value overwrites the space after a preceding word.
    pub(super) drops_space: u8,
    pub(super) ends_word: u8,
}

/// The text and the step of each value. Both tables are as long as the limit of the alphabet.
pub(super) struct Entries {
    pub(super) texts: Vec<Text>,
    pub(super) steps: Vec<Step>,
}

impl Entries {
    /// Takes a codebook of at most `max_entries` from the front of `payload`, and returns it with the
    /// alphabet of items.
    pub(super) fn take(
        payload: &mut &[u8],
        header: &Header,
        max_entries: usize,
        instructions: Instructions,
    ) -> Result<(Self, Alphabet), Error> {
        let singles = take_number(payload, "number of single classes", Detail::MAX_SINGLES.into())? as u8;
        let contexts =
            take_number(payload, "number of own contexts", singles.min(Detail::MAX_CONTEXTS).into())? as u8;
        let grain = Grain::EVERY[take_number(payload, "grain of the codebook", Grain::EVERY.len() - 1)?];
        let count =
            take_number(payload, "number of entries", max_entries.min(MAX_ENTRIES).min(header.items))?;
        let tags = take_values(payload, spelling::tags(grain), count, instructions, |tag| tag as u16)?;
        let lengths = take_values(payload, spelling::lengths(grain), count, instructions, |both| both as u8)?;
        let letter_count = lengths.iter().map(|&both| usize::from(both % (1 << LENGTH_BITS))).sum();
        let letters = take_values(payload, spelling::letters(grain), letter_count, instructions, |letter| {
            letter as u8
        })?;

        let mut next_values = [0; TAGS];
        tags.iter().for_each(|&tag| next_values[usize::from(tag)] += 1);
        let alphabet = numbering::number(&mut next_values, Detail { grain: header.grain, singles, contexts });
        let mut entries = Self { texts: zeroed(alphabet.limit())?, steps: zeroed(alphabet.limit())? };
        for (value, step) in (0..FIRST_LITERAL).zip(&mut entries.steps) {
            let (kind, len) = kind_and_len(value);
            *step = Step { len: len as u16, drops_space: (kind & OPENS_WORD == 0).into(), ends_word: 0 };
        }
        instructions.run(
            #[inline(always)]
            || entries.spell(&tags, &lengths, &letters, &mut next_values),
        )?;
        Ok((entries, alphabet))
    }

    /// Rebuilds each entry's spelling from the entry before, and stores its text and step under the next
    /// value of its tag.
    #[inline(always)]
    fn spell(
        &mut self,
        tags: &[u16],
        lengths: &[u8],
        letters: &[u8],
        next_values: &mut [u32; TAGS],
    ) -> Result<(), FieldError> {
        const SPACES: u128 = u128::from_le_bytes([b' '; _]);
        let (mut spelling, mut len, mut at) = (0, 0, 0);
        for (&tag, &both) in tags.iter().zip(lengths) {
            let (shared, added) = (usize::from(both >> LENGTH_BITS), usize::from(both % (1 << LENGTH_BITS)));
            if shared > len || !(1..=MAX_TOKEN_BYTES).contains(&(shared + added)) {
                return Err(FieldError::Unreadable("length of an entry"));
            }
            let fresh = u128::from_le_bytes(load(letters, at)) << (u8::BITS as usize * shared);
            (spelling, len, at) = (spelling & LOW_BYTES[shared] | fresh, shared + added, at + added);
            let (group, value) = (numbering::group_of(tag.into()), &mut next_values[usize::from(tag)]);
            let text = (spelling & LOW_BYTES[len] | SPACES & !LOW_BYTES[len]) ^ u128::from(group.case_bit());
            let (drops_space, ends_word) = (u8::from(!group.opens_word()), u8::from(group.is_word()));
            self.texts[*value as usize] = text.to_le_bytes();
            self.steps[*value as usize] =
                Step { len: len as u16 + u16::from(ends_word), drops_space, ends_word };
            *value += 1;
        }
        Ok(())
    }
}

impl Drop for Entries {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.texts));
        recycle(std::mem::take(&mut self.steps));
    }
}

/// Takes a whole stream of `count` small values.
fn take_values<T: Send + 'static>(
    payload: &mut &[u8],
    alphabet: &Alphabet,
    count: usize,
    instructions: Instructions,
    narrow: impl Fn(u32) -> T,
) -> Result<Vec<T>, Error> {
    check(
        "length of a codebook's stream",
        count as u64,
        0..=payload.len().saturating_mul(u8::BITS as usize),
    )?;
    let mut decoder = NarrowDecoder::new(payload, alphabet, count, instructions)?;
    let (mut chunk, mut values) = (vec![0; count.min(CHUNK_VALUES)], qc_ac::memory::reserved(count)?);
    while let len @ 1.. = decoder.read_chunk(&mut chunk) {
        values.extend(chunk[..len].iter().map(|&value| narrow(value)));
    }
    decoder.finish()?;
    Ok(values)
}
