//! The paper's baseline: a dictionary of fixed-size blocks, against which the sequential code is measured.

use hashbrown::HashMap;
use qc_ac::memory::zeroed;

use super::alphabet::{Alphabet, INVALID_SYMBOL};
use super::bits::{BitReader, Bits};
use crate::region::{self, Region};
use crate::{Error, Shape};

const INVALID_COUNT: &str = "has a dictionary length above the number of blocks";
const INVALID_INDEX: &str = "has a block index that is not below the dictionary's length";

/// The paper's Algorithm 2. It cuts the array into equal cubes, and codes the list of distinct blocks
/// followed by each block's index in that list. Blocks at the edges are padded with zeros.
///
/// ```
/// use qc_srlz::{FixedBlockCode, Shape};
///
/// let (code, shape) = (FixedBlockCode::new(2)?, Shape::new(&[64, 64])?);
/// let bits = code.encode(&[true; 4096], shape)?;
/// assert!(bits.len() < 1100 && code.decode(bits.as_bytes(), shape)? == [1; 4096]);
/// # Ok::<(), qc_srlz::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FixedBlockCode {
    alphabet: Alphabet,
}

impl FixedBlockCode {
    /// For symbols below `alphabet`.
    ///
    /// # Errors
    /// If that is not from 1 to 2^32.
    pub fn new(alphabet: u64) -> Result<Self, Error> {
        Ok(Self { alphabet: Alphabet::new(alphabet)? })
    }

    /// The block side: the largest for which there are no more possible blocks than sites, and at least 1.
    pub fn side(&self, shape: Shape) -> usize {
        let digits = (shape.sites() as u64).checked_ilog(self.alphabet.0.max(2)).unwrap_or(0) as usize;
        (1..).take_while(|side: &usize| side.pow(shape.axes as u32) <= digits).last().unwrap_or(1)
    }

    /// The blocks, and the shape of a word.
    fn layout(&self, shape: Shape) -> (impl Iterator<Item = Region>, Shape) {
        let side = self.side(shape);
        (
            region::blocks(shape, side, 0..usize::MAX),
            Shape::padded(Region::whole(&shape).leading(side).extent),
        )
    }

    /// Codes an array. The code does not store the shape.
    ///
    /// # Errors
    /// If the symbols do not fit the shape or the alphabet.
    pub fn encode<T: Copy + Into<u32>>(&self, symbols: &[T], shape: Shape) -> Result<Bits, Error> {
        shape.check(symbols.len())?;
        self.alphabet.check(symbols)?;
        let (blocks, word_shape) = self.layout(shape);
        let (mut places, mut list, mut indices) = (HashMap::<Vec<u32>, u64>::new(), Vec::new(), Vec::new());
        for block in blocks {
            let mut word = vec![0; word_shape.sites()];
            pairs(block, &shape, &word_shape).for_each(|(site, letter)| word[letter] = symbols[site].into());
            let next = places.len() as u64;
            indices.push(*places.entry(word).or_insert_with_key(|word| {
                list.extend_from_slice(word);
                next
            }));
        }
        let mut code = Bits::default();
        code.put(places.len() as u64, indices.len() as u64 + 1);
        list.into_iter().for_each(|symbol| code.put(symbol.into(), self.alphabet.0));
        indices.into_iter().for_each(|index| code.put(index, places.len() as u64));
        Ok(code)
    }

    /// Decodes an array of this `shape`.
    ///
    /// # Errors
    /// If the code is malformed, or memory is short.
    pub fn decode(&self, code: &[u8], shape: Shape) -> Result<Vec<u32>, Error> {
        let (mut reader, mut symbols) = (BitReader::new(code), zeroed(shape.sites())?);
        let (blocks, word_shape) = self.layout(shape);
        let words = reader.take(self.layout(shape).0.count() as u64 + 1, INVALID_COUNT)?;
        let letters = (0..words * word_shape.sites() as u64)
            .map(|_| Ok(reader.take(self.alphabet.0, INVALID_SYMBOL)? as u32));
        let list = letters.collect::<Result<Vec<u32>, Error>>()?;
        for block in blocks {
            let word = &list[reader.take(words, INVALID_INDEX)? as usize * word_shape.sites()..];
            pairs(block, &shape, &word_shape).for_each(|(site, letter)| symbols[site] = word[letter]);
        }
        Ok(symbols)
    }
}

/// The index of each of a block's sites in the array, and in its word.
fn pairs(block: Region, shape: &Shape, word: &Shape) -> impl Iterator<Item = (usize, usize)> {
    block.rows(shape).flatten().zip(Region { origin: Default::default(), ..block }.rows(word).flatten())
}
