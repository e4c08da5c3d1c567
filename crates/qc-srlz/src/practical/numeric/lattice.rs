//! Evenly spaced values, such as integers times a scale or decimals of a fixed length.

use super::fields::BulkCoder;
use crate::Error;

/// Point *k* is `origin` + *k* × `factor`, or `origin` + *k* / `factor`. The two round differently: tenths,
/// for example, are exact only as quotients.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Lattice {
    pub(super) origin: f64,
    pub(super) factor: f64,
    pub(super) divides: bool,
}

impl Lattice {
    pub(super) fn multiples(step: f64) -> Self {
        Self { origin: 0.0, factor: step, divides: false }
    }

    pub(super) fn quotients(divisor: f64) -> Self {
        Self { origin: 0.0, factor: divisor, divides: true }
    }

    /// No arithmetic on a valid lattice gives NaN.
    pub(super) fn is_valid(self) -> bool {
        self.origin.is_finite() && self.factor.is_normal() && self.factor > 0.0
    }

    #[inline(always)]
    pub(super) fn point(self, index: i64) -> f64 {
        self.origin + if self.divides { index as f64 / self.factor } else { index as f64 * self.factor }
    }

    /// How many steps make `length`.
    #[inline(always)]
    pub(super) fn steps(self, length: f64) -> f64 {
        if self.divides { length * self.factor } else { length / self.factor }
    }

    #[inline(always)]
    pub(super) fn position(self, value: f64) -> f64 {
        self.steps(value - self.origin)
    }

    pub(super) fn code(self, coder: &mut impl BulkCoder) -> Result<Self, Error> {
        let origin = if coder.code_flag(self.origin != 0.0) { coder.code_float(self.origin) } else { 0.0 };
        let coded =
            Self { origin, factor: coder.code_float(self.factor), divides: coder.code_flag(self.divides) };
        if coded.is_valid() {
            Ok(coded)
        } else {
            Err(Error::Malformed("has a lattice that is not finite, or whose step is not positive"))
        }
    }
}
