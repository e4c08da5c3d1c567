//! The state of the paper's Algorithm 6. The encoder and the decoder update it identically, so block sides
//! need not be stored.

use hashbrown::HashMap;

use super::block::Block;
use super::fingerprints::Fingerprints;
use crate::region::{self, Region};
use crate::{Error, Shape};

/// The threshold φ, in units of 2^-32.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold(u64);

impl Threshold {
    pub(crate) const NINE_TENTHS: Self = Self((9 << u32::BITS) / 10);

    pub(crate) fn new(share: f64) -> Result<Self, Error> {
        let scaled = (share * (1_u64 << u32::BITS) as f64) as u64;
        if scaled > 0 && share <= 1.0 {
            Ok(Self(scaled))
        } else {
            Err(Error::Parameter("the threshold (above 0, at most 1)"))
        }
    }
}

/// The block sides: the multiples of `step`, up to `last`.
#[derive(Clone, Copy)]
pub(crate) struct Sides {
    pub(crate) step: usize,
    pub(crate) last: usize,
}

impl Sides {
    /// Every side, as in the paper.
    pub(crate) const ALL: Self = Self { step: 1, last: usize::MAX };
}

/// Counts how many blocks of the current side recur.
#[derive(Default)]
struct Recurrence {
    /// For each block's fingerprint, whether it has occurred more than once.
    words: HashMap<u64, bool>,
    blocks: u64,
    recurring: u64,
}

impl Recurrence {
    fn add(&mut self, word: u64) {
        self.blocks += 1;
        let count = |twice: &mut bool| self.recurring += if std::mem::replace(twice, true) { 1 } else { 2 };
        self.words.entry(word).and_modify(count).or_insert(false);
    }

    fn reaches(&self, threshold: Threshold) -> bool {
        self.blocks > 0 && self.recurring << u32::BITS >= threshold.0 * self.blocks
    }
}

/// The layer of blocks that extends the parsed cube to its next side.
#[derive(Clone, Copy)]
pub(crate) struct Shell {
    pub(crate) side: usize,
    /// The side of the cube parsed before this shell. The two overlap when the block side has just changed.
    pub(crate) known: usize,
}

impl Shell {
    /// The side of the cube including this shell.
    pub(crate) fn end(self) -> usize {
        (self.known / self.side + 1) * self.side
    }

    pub(crate) fn regions(self, shape: Shape) -> impl Iterator<Item = Region> {
        region::blocks(shape, self.side, self.known / self.side..self.known / self.side + 1)
    }
}

pub(crate) struct Parser {
    pub(crate) shape: Shape,
    threshold: Threshold,
    sides: Sides,
    pub(crate) shell: Shell,
    pub(crate) blocks: usize,
    recurrence: Recurrence,
    /// The dictionary: maps the fingerprint of each corner cube to the first block that starts with it.
    dictionary: HashMap<u64, usize>,
    fingerprints: Fingerprints,
}

impl Parser {
    pub(crate) fn new(shape: Shape, threshold: Threshold, sides: Sides) -> Result<Self, Error> {
        Ok(Self {
            shape,
            threshold,
            sides,
            shell: Shell { side: sides.step, known: 0 },
            blocks: 0,
            recurrence: Recurrence::default(),
            dictionary: HashMap::new(),
            fingerprints: Fingerprints::new(shape)?,
        })
    }

    /// Whether the cube parsed so far covers `shape`.
    pub(crate) fn has_covered(&self, shape: &Shape) -> bool {
        shape.sites() == 0 || self.shell.known >= Region::whole(shape).longest_side()
    }

    /// Between shells, moves to a larger array that begins with the same symbols.
    pub(crate) fn enlarge(&mut self, shape: Shape, symbols: &[u32]) -> Result<(), Error> {
        (self.shape, self.fingerprints) = (shape, Fingerprints::new(shape)?);
        self.add_all_symbols(symbols);
        Ok(())
    }

    pub(crate) fn add_all_symbols<T: Copy + Into<u32>>(&mut self, symbols: &[T]) {
        self.fingerprints.add_all(symbols);
    }

    /// Adds the symbols of the shell's next `region` to the fingerprints.
    pub(crate) fn add_symbols<T: Copy + Into<u32>>(&mut self, region: Region, symbols: &[T]) {
        self.fingerprints.add(region.points_outside(self.shell.known), symbols);
    }

    /// Parses the shell's next `region`. Its symbols must have been added.
    pub(crate) fn parse_block(&mut self, region: Region) -> Block {
        // If a corner cube is in the dictionary, so are all smaller ones, so binary search finds the largest.
        let (mut lead, mut too_long, mut source) = (0, region.longest_side() + 1, None);
        while lead + 1 < too_long {
            let side = lead.midpoint(too_long);
            match self.dictionary.get(&self.fingerprints.of(region.leading(side))) {
                Some(&first) => (lead, source) = (side, Some(first)),
                None => too_long = side,
            }
        }
        for side in too_long..=region.longest_side() {
            self.dictionary.insert(self.fingerprints.of(region.leading(side)), self.blocks);
        }
        if self.shell.side < self.sides.last {
            self.recurrence.add(self.fingerprints.of(region));
        }
        self.blocks += 1;
        Block { side: self.shell.side, lead, source, region, axes: self.shape.axes }
    }

    pub(crate) fn end_shell(&mut self) {
        self.shell.known = self.shell.end();
        if self.recurrence.reaches(self.threshold) {
            (self.shell.side, self.recurrence) = (self.shell.side + self.sides.step, Recurrence::default());
        }
    }
}
