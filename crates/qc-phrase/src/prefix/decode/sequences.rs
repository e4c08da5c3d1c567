//! Writes literals and copies in order, for the modes in which lengths and distances have the same unit:
//! bytes, or tokens.

use qc_ac::Instructions;
use qc_ac::memory::prefetch;
use qc_ac::prefix::CHUNK_VALUES;

use super::streams::Chunk;
use super::{BEFORE_START, OVERRUN, repeat};
use crate::Error;
use crate::prefix::part::Header;
use crate::prefix::values::{NEW_DISTANCE, Recent, kind_and_len};

/// Some literals, and then a copy.
#[derive(Clone, Copy, Default)]
struct Sequence {
    literals: u16,
    len: u16,
    distance: u32,
}

/// Units are moved `STRIDE` at a time, so the literals and the output must have that much room after them.
pub(super) struct Sequences<const STRIDE: usize> {
    /// The units written so far.
    pub(super) len: usize,
    recent: Recent,
    listed: Vec<Sequence>,
    instructions: Instructions,
}

impl<const STRIDE: usize> Sequences<STRIDE> {
    pub(super) fn new(header: &Header, instructions: Instructions) -> Self {
        Self {
            len: 0,
            recent: Recent::default(),
            listed: vec![Sequence::default(); header.items.min(CHUNK_VALUES)],
            instructions,
        }
    }

    /// Appends `chunk` to `output`, and returns how many distances it used. `literals` holds the chunk's
    /// items converted to units.
    pub(super) fn append<T: Copy>(
        &mut self,
        chunk: Chunk<'_>,
        literals: &[T],
        output: &mut [T],
    ) -> Result<usize, Error> {
        let (start, next) = (self.len, output.as_ptr().wrapping_add(self.len));
        let (len, used) = self.instructions.run(
            #[inline(always)]
            || list(chunk, &mut self.recent, &mut self.listed, next),
        );
        self.len += len;
        let (sequences, output) =
            (&self.listed[..chunk.places.len()], output.get_mut(..self.len + STRIDE).ok_or(OVERRUN)?);
        self.instructions
            .run(
                #[inline(always)]
                || Self::write(sequences, literals, output, start),
            )
            .map(|()| used)
    }

    /// Fills `output` from `to` onwards. Its last `STRIDE` units are only room for the excess.
    #[inline(always)]
    fn write<T: Copy>(
        sequences: &[Sequence],
        mut literals: &[T],
        output: &mut [T],
        mut to: usize,
    ) -> Result<(), Error> {
        let stride =
            |units: &[T], at: usize| <[T; STRIDE]>::try_from(&units[at..at + STRIDE]).expect("a stride");
        for sequence in sequences {
            let (count, len, distance) =
                (usize::from(sequence.literals), usize::from(sequence.len), sequence.distance as usize);
            Self::in_strides(
                count,
                #[inline(always)]
                |at| output[to + at..to + at + STRIDE].copy_from_slice(&stride(literals, at)),
            );
            (to, literals) = (to + count, &literals[count + 1..]);
            if distance.wrapping_sub(1) >= to {
                return Err(BEFORE_START);
            } else if distance < STRIDE.min(len) {
                repeat(&mut output[to - distance..to + len], distance);
            } else {
                Self::in_strides(
                    len,
                    #[inline(always)]
                    |at| {
                        let units = stride(output, to + at - distance);
                        output[to + at..to + at + STRIDE].copy_from_slice(&units);
                    },
                );
            }
            to += len;
        }
        let end = output.len() - STRIDE;
        output[to..end].copy_from_slice(&literals[..end - to]);
        Ok(())
    }

    /// Calls `work` at each multiple of the stride below `len`. The call at 0 is made even if `len` is 0,
    /// which saves a branch.
    #[inline(always)]
    fn in_strides(len: usize, mut work: impl FnMut(usize)) {
        work(0);
        let mut at = STRIDE;
        while at < len {
            work(at);
            at += STRIDE;
        }
    }
}

/// Lists the chunk's copies before any is made, so that the cache misses of their sources overlap. The chunk
/// will be written at `next`. Returns its length in units, and how many distances it used.
#[inline(always)]
fn list<T>(
    chunk: Chunk<'_>,
    recent: &mut Recent,
    sequences: &mut [Sequence],
    next: *const T,
) -> (usize, usize) {
    let (mut latest, mut used, mut done, mut written) = (*recent, 0, 0, 0);
    for (sequence, &place) in sequences.iter_mut().zip(chunk.places) {
        let ((kind, len), literals) = (kind_and_len(chunk.items[usize::from(place)]), place - done);
        let distance = latest.take(kind, chunk.distances[used]);
        written += usize::from(literals);
        prefetch(next.wrapping_add(written).wrapping_sub(distance as usize));
        *sequence = Sequence { literals, len: len as u16, distance };
        (used, done, written) = (used + usize::from(kind == NEW_DISTANCE), place + 1, written + len as usize);
    }
    *recent = latest;
    (written + chunk.items.len() - usize::from(done), used)
}
