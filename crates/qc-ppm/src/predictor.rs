//! Blends the main model and the skip-gram model into one interval for each byte.

use std::fmt;
use std::ops::Range;

use qc_ac::BytePredictor;

use crate::cascade::Cascade;
use crate::contexts::{Contexts, SkipGrams, Trie};
use crate::escape::Prediction;
use crate::{Config, Error};

pub(crate) const TOTAL_BITS: u32 = 24;

/// The fractional bits of a mass, below the coder's unit of frequency.
const FRACTION_BITS: u32 = 32;

/// The mass to distribute: the coder's total, minus one unit reserved for each byte so that all can be coded.
const MASS: u64 = ((1 << TOTAL_BITS) - (1 << u8::BITS)) << FRACTION_BITS;

/// Predicts each byte from those before it.
///
/// ```
/// use qc_ppm::{Config, Predictor};
///
/// let mut predictor = Predictor::new(&Config::default())?;
/// for byte in *b"abracadabra, abracad" {
///     predictor.learn(byte)?;
/// }
/// let (byte, interval) = &predictor.intervals()[0];
/// assert!(*byte == b'a' && interval.len() as u32 > Predictor::TOTAL / 3);
/// # Ok::<(), qc_ppm::Error>(())
/// ```
pub struct Predictor {
    config: Config,
    main: Cascade<Trie>,
    skip: Cascade<SkipGrams>,
    /// The skip-gram model's part of [`MASS`].
    skip_mass: u64,
}

impl Predictor {
    /// A byte's probability is its interval's length over this.
    pub const TOTAL: u32 = 1 << TOTAL_BITS;

    /// A predictor that has seen nothing.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn new(config: &Config) -> Result<Self, Error> {
        config.check()?;
        let skip_mass = MASS / 100 * u64::from(config.skip_percent);
        Ok(Self { config: *config, main: Cascade::new(config), skip: Cascade::new(config), skip_mass })
    }

    /// The intervals of all 256 values of the next byte. They are contiguous, and bytes predicted by longer
    /// contexts come first.
    pub fn intervals(&mut self) -> Vec<(u8, Range<u32>)> {
        let mut intervals: Vec<(u8, Range<u32>)> = Vec::new();
        self.search(|byte, end| {
            let start = intervals.last().map_or(0, |(_, last)| last.end);
            intervals.extend((start < end).then_some((byte, start..end)));
            false
        });
        intervals
    }

    /// Updates the model with `byte`, and returns the interval that was predicted for it.
    ///
    /// # Errors
    /// If the system refuses memory.
    pub fn learn(&mut self, byte: u8) -> Result<Range<u32>, Error> {
        self.step(|candidate, _| candidate == byte).map(|(_, interval)| interval)
    }

    /// Finds the first byte for which `is_target(byte, interval_end)` is true, and updates the model with it.
    #[inline(always)]
    pub(crate) fn step(&mut self, is_target: impl FnMut(u8, u32) -> bool) -> Result<(u8, Range<u32>), Error> {
        let (byte, prediction, interval) = self.search(is_target).ok_or(Error::InvalidCode)?;
        if self.skip_mass > 0 {
            let prediction = self.skip.predict(byte);
            self.skip.learn(byte, prediction)?;
        }
        self.main.learn(byte, prediction)?;
        if self.main.contexts.memory_bound() + self.skip.contexts.memory_bound() >= self.config.memory_limit()
        {
            self.restart();
        }
        Ok((byte, interval))
    }

    #[inline(always)]
    fn search(&mut self, is_target: impl FnMut(u8, u32) -> bool) -> Option<(u8, Prediction, Range<u32>)> {
        self.main.begin(MASS - self.skip_mass);
        if self.skip_mass == 0 {
            return find_interval(&mut self.main, |_| 0, is_target);
        }
        self.skip.begin(self.skip_mass);
        find_interval(&mut self.main, |byte| self.skip.predict(byte).mass, is_target)
    }

    #[cold]
    fn restart(&mut self) {
        (self.main.contexts, self.skip.contexts) = (Trie::new(&self.config), SkipGrams::new(&self.config));
    }
}

/// Each weight is the length of the byte's interval. This computes all 256, so it is slower than
/// [`Encoder`](crate::Encoder), and the two write different codes.
impl BytePredictor for Predictor {
    type Error = Error;

    fn predict(&mut self) -> [u32; 256] {
        let mut weights = [0; 256];
        for (byte, interval) in self.intervals() {
            weights[usize::from(byte)] = interval.end - interval.start;
        }
        weights
    }

    fn update(&mut self, byte: u8) -> Result<(), Error> {
        self.learn(byte).map(drop)
    }
}

/// Assigns consecutive intervals in the cascade order of `main`, so that a likely byte is found without
/// visiting the shorter contexts of either model.
#[inline(always)]
fn find_interval(
    main: &mut Cascade<Trie>,
    mut blended: impl FnMut(u8) -> u64,
    mut is_target: impl FnMut(u8, u32) -> bool,
) -> Option<(u8, Prediction, Range<u32>)> {
    let edge = |mass: u64| (mass >> FRACTION_BITS) as u32;
    let (mut start, mut end) = (0, 0);
    let (byte, prediction) = main.search(|byte, is_new, prediction| {
        start = end;
        end += prediction.mass + u64::from(is_new) * (blended(byte) + (1 << FRACTION_BITS));
        is_target(byte, edge(end))
    })?;
    Some((byte, prediction, edge(start)..edge(end)))
}

impl fmt::Debug for Predictor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Predictor").field("config", &self.config).finish_non_exhaustive()
    }
}
