//! Cut and project: tile k is L when ⌊(k + 1)α + θ⌋ exceeds ⌊kα + θ⌋.

use std::collections::BTreeSet;
use std::iter::FusedIterator;

use crate::{Error, Tile};

/// Fixed-point 1. One bit is left free so that adding two fractions cannot overflow.
const ONE: u128 = 1 << 127;

/// ⌊2^127 / φ⌋. No multiple k/φ comes within 1/3k of an integer, and rounding moves it by less
/// than k/2^127, so the first 2^62 tiles are those of the true slope.
const GOLDEN: u128 = 0x4F1B_BCDC_BFA5_3E0A_F9CE_6030_2E76_E41A;

/// An endless tiling of slope α and phase θ, held as a rotation of the integers modulo some number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tiling {
    /// At most `modulus`.
    pub(crate) step: u128,
    /// Below `modulus`.
    pub(crate) phase: u128,
    /// From 1 to [`ONE`].
    pub(crate) modulus: u128,
}

impl Tiling {
    /// Slope 1/φ at phase 0, in exact integer arithmetic: an S, then the Fibonacci word.
    pub const GOLDEN: Self = Self { step: GOLDEN, phase: 0, modulus: ONE };

    /// The Fibonacci word `LSLLSLSL…`: slope and phase are both 1/φ.
    pub const FIBONACCI: Self = Self { step: GOLDEN, phase: GOLDEN, modulus: ONE };

    /// The tiling of any slope, at phase 0. Rounding errors do not accumulate along it.
    ///
    /// # Errors
    /// If `slope` is not between 0 and 1.
    pub fn with_slope(slope: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&slope) {
            return Err(Error::Slope(slope));
        }
        Ok(Self { step: (slope * ONE as f64) as u128, phase: 0, modulus: ONE })
    }

    /// The periodic tiling with exactly `long` L tiles in every `period`, at phase 0.
    ///
    /// # Errors
    /// If `period` is 0 or less than `long`.
    pub fn periodic(long: u64, period: u64) -> Result<Self, Error> {
        if period == 0 || long > period {
            return Err(Error::Slope(long as f64 / period as f64));
        }
        Ok(Self { step: long.into(), phase: 0, modulus: period.into() })
    }

    /// The same slope at another phase.
    ///
    /// # Errors
    /// If `phase` is negative, or 1 or more.
    pub fn at_phase(self, phase: f64) -> Result<Self, Error> {
        if !(0.0..1.0).contains(&phase) {
            return Err(Error::Phase(phase));
        }
        Ok(Self { phase: ((phase * self.modulus as f64) as u128).min(self.modulus - 1), ..self })
    }

    /// The same tiling without its first `tiles` tiles: the phase advances by the slope for each.
    #[must_use]
    pub fn skip(self, tiles: u64) -> Self {
        let add = |left: u128, right: u128| (left + right) % self.modulus;
        let (mut phase, mut stride) = (self.phase, self.step % self.modulus);
        for bit in 0..u64::BITS - tiles.leading_zeros() {
            if tiles >> bit & 1 == 1 {
                phase = add(phase, stride);
            }
            stride = add(stride, stride);
        }
        Self { phase, ..self }
    }

    /// The slope α, which is the share of L tiles, to the nearest `f64`.
    pub fn slope(self) -> f64 {
        self.step as f64 / self.modulus as f64
    }

    /// The distinct lengths, shortest first, of the arcs into which the first `points` multiples of
    /// the slope cut a circle of length 1. By the three-distance theorem there are at most three.
    pub fn gaps(self, points: usize) -> Vec<f64> {
        let multiples = std::iter::successors(Some(0), |point| Some((point + self.step) % self.modulus));
        let mut cuts: Vec<u128> = multiples.take(points).chain([self.modulus]).collect();
        cuts.sort_unstable();
        let gaps: BTreeSet<u128> =
            cuts.windows(2).map(|arc| arc[1] - arc[0]).filter(|&gap| gap > 0).collect();
        gaps.into_iter().map(|gap| gap as f64 / self.modulus as f64).collect()
    }

    /// The tiles, without end.
    pub const fn tiles(self) -> Tiles {
        Tiles(self)
    }
}

impl IntoIterator for Tiling {
    type Item = Tile;
    type IntoIter = Tiles;

    fn into_iter(self) -> Tiles {
        self.tiles()
    }
}

/// The endless iterator over a [`Tiling`].
#[derive(Clone, Debug)]
pub struct Tiles(Tiling);

impl Iterator for Tiles {
    type Item = Tile;

    #[inline]
    fn next(&mut self) -> Option<Tile> {
        let Tiling { step, phase, modulus } = &mut self.0;
        *phase += *step;
        let wrapped = *phase >= *modulus;
        *phase -= if wrapped { *modulus } else { 0 };
        Some(if wrapped { Tile::L } else { Tile::S })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

impl FusedIterator for Tiles {}
