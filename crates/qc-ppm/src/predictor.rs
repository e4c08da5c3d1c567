//! The two models blended into intervals for the coder.

use std::fmt;
use std::ops::Range;

use crate::cascade::Cascade;
use crate::contexts::{Contexts, Gapped, Trie};
use crate::share::Offer;
use crate::{Config, Error};

pub(crate) const TOTAL_BITS: u32 = 24;

/// Masses have this many bits below the coder's unit.
const FRACTION_BITS: u32 = 32;

/// The total, less one unit for each byte so that none is impossible.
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
    skip: Cascade<Gapped>,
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

    /// All 256 bytes with their intervals, which adjoin, for the next byte. Longer contexts' come first.
    pub fn intervals(&mut self) -> Vec<(u8, Range<u32>)> {
        let mut intervals: Vec<(u8, Range<u32>)> = Vec::new();
        self.search(|byte, end| {
            let start = intervals.last().map_or(0, |(_, last)| last.end);
            intervals.extend((start < end).then_some((byte, start..end)));
            false
        });
        intervals
    }

    /// Moves past `byte`, and returns the interval that it had.
    ///
    /// # Errors
    /// If the system refuses memory.
    pub fn learn(&mut self, byte: u8) -> Result<Range<u32>, Error> {
        self.step(|offered, _| offered == byte).map(|(_, interval)| interval)
    }

    /// Moves past the first byte that `wants`, given the end of its interval.
    #[inline(always)]
    pub(crate) fn step(&mut self, wants: impl FnMut(u8, u32) -> bool) -> Result<(u8, Range<u32>), Error> {
        let (byte, offer, interval) = self.search(wants).ok_or(Error::InvalidCode)?;
        if self.skip_mass > 0 {
            let offer = self.skip.offer(byte);
            self.skip.learn(byte, offer)?;
        }
        self.main.learn(byte, offer)?;
        if self.main.contexts.charge() + self.skip.contexts.charge() >= self.config.memory_limit() {
            self.restart();
        }
        Ok((byte, interval))
    }

    #[inline(always)]
    fn search(&mut self, wants: impl FnMut(u8, u32) -> bool) -> Option<(u8, Offer, Range<u32>)> {
        self.main.begin(MASS - self.skip_mass);
        if self.skip_mass == 0 {
            return lay_out(&mut self.main, |_| 0, wants);
        }
        self.skip.begin(self.skip_mass);
        lay_out(&mut self.main, |byte| self.skip.offer(byte).mass, wants)
    }

    #[cold]
    fn restart(&mut self) {
        (self.main.contexts, self.skip.contexts) = (Trie::new(&self.config), Gapped::new(&self.config));
    }
}

/// Lays intervals end to end in the order of `main`'s offers, so that a likely byte is found without
/// the shorter contexts of either model.
#[inline(always)]
fn lay_out(
    main: &mut Cascade<Trie>,
    mut blended: impl FnMut(u8) -> u64,
    mut wants: impl FnMut(u8, u32) -> bool,
) -> Option<(u8, Offer, Range<u32>)> {
    let edge = |mass: u64| (mass >> FRACTION_BITS) as u32;
    let (mut start, mut end) = (0, 0);
    let (byte, offer) = main.search(|byte, is_new, offer| {
        start = end;
        end += offer.mass + u64::from(is_new) * (blended(byte) + (1 << FRACTION_BITS));
        wants(byte, edge(end))
    })?;
    Some((byte, offer, edge(start)..edge(end)))
}

impl fmt::Debug for Predictor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Predictor").field("config", &self.config).finish_non_exhaustive()
    }
}
