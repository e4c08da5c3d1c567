//! Codes side information, such as a codebook, as small numbers in contexts that the caller supplies. It
//! reuses the 15-way model's slots and softmax.

use std::fmt;

use qc_ac::{RangeDecoder, RangeEncoder};

use super::coder::Coder;
use super::constants::{ARITY, STEP_BITS};
use super::distribution::Distribution;
use super::params::Rate;
use super::slots::{Input, Probe};
use crate::hash::{GOLDEN, fold};
use crate::params::Parameter;
use crate::simd::{Job, Row, Simd};
use crate::table::Table;
use crate::{Backend, Error};

/// The largest field value. It is coded in one step, so it makes a cheap end marker.
const LAST: u16 = 256;

/// First-step children below 13 select a small value or a group of 15 values. These two are the escapes to
/// larger values and to [`LAST`].
const THREE_STEPS: usize = 13;
const ONE_STEP: usize = 14;

/// The number of values that can be coded without the [`THREE_STEPS`] escape.
const fn unescaped_values(is_small: bool) -> u16 {
    (if is_small { THREE_STEPS } else { THREE_STEPS * ARITY }) as u16
}

const RATE: Rate = Rate { floor: 6, boost: 64 };
const WEIGHT_RATE_SHIFT: u8 = 5;

/// To save time, the weights are updated for every field only during the warm-up, and then for one field in
/// `SAMPLING`. That is prime, so it does not fall in step with the few fields of a short entry.
const WARM_UP_FIELDS: u64 = 1 << 14;
const SAMPLING: u64 = 13;

/// Codes numbers from 0 to 256, each predicted from `CONTEXTS` contexts.
pub struct FieldEncoder<const CONTEXTS: usize>(Fields<RangeEncoder, CONTEXTS>);

impl<const CONTEXTS: usize> FieldEncoder<CONTEXTS> {
    /// An encoder with 2^`slot_bits` slots of 32 bytes.
    ///
    /// # Errors
    /// If `slot_bits` is not from 8 to 20, or memory is short.
    pub fn new(slot_bits: u8, backend: Backend) -> Result<Self, Error> {
        Fields::new(RangeEncoder::new(), slot_bits, backend).map(Self)
    }

    /// Codes `field`. With `is_small`, values below 13 take one step instead of two.
    ///
    /// # Panics
    /// If it is above 256, or is small and from 238 to 255.
    pub fn put(&mut self, field: u16, is_small: bool, contexts: [u32; CONTEXTS]) {
        self.0.code(path(field, is_small), is_small, contexts);
    }

    /// The coded bytes.
    pub fn finish(self) -> Vec<u8> {
        self.0.coder.finish()
    }
}

/// Reads what a [`FieldEncoder`] wrote.
pub struct FieldDecoder<'bytes, const CONTEXTS: usize>(Fields<RangeDecoder<'bytes>, CONTEXTS>);

impl<'bytes, const CONTEXTS: usize> FieldDecoder<'bytes, CONTEXTS> {
    /// A decoder at the start of `bytes`, with the encoder's `slot_bits`.
    ///
    /// # Errors
    /// If `slot_bits` is not from 8 to 20, or memory is short.
    pub fn new(bytes: &'bytes [u8], slot_bits: u8, backend: Backend) -> Result<Self, Error> {
        Fields::new(RangeDecoder::new(bytes), slot_bits, backend).map(Self)
    }

    /// Decodes the next field. The arguments must be those that the encoder was given.
    pub fn get(&mut self, is_small: bool, contexts: [u32; CONTEXTS]) -> u16 {
        self.0.code(0, is_small, contexts)
    }
}

impl<const CONTEXTS: usize> fmt::Debug for FieldEncoder<CONTEXTS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("FieldEncoder").finish_non_exhaustive()
    }
}

impl<const CONTEXTS: usize> fmt::Debug for FieldDecoder<'_, CONTEXTS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("FieldDecoder").finish_non_exhaustive()
    }
}

/// The child numbers, counted from 0, that code `field`, with the first in the lowest bits.
fn path(field: u16, is_small: bool) -> u64 {
    let two_steps =
        |value: u16| (u64::from(value) / ARITY as u64) | (u64::from(value) % ARITY as u64) << STEP_BITS;
    match field.checked_sub(unescaped_values(is_small)) {
        _ if field == LAST => ONE_STEP as u64,
        Some(far) => {
            assert!(field < LAST && usize::from(far) < ARITY * ARITY, "field {field} is out of range");
            THREE_STEPS as u64 | two_steps(far) << STEP_BITS
        }
        None if is_small => field.into(),
        None => two_steps(field),
    }
}

struct Fields<C, const CONTEXTS: usize> {
    coder: C,
    slots: Table,
    inputs: [Input; CONTEXTS],
    fields_coded: u64,
    backend: Backend,
}

impl<C: Coder, const CONTEXTS: usize> Fields<C, CONTEXTS> {
    fn new(coder: C, mut slot_bits: u8, backend: Backend) -> Result<Self, Error> {
        Parameter::new("codebook table size", &mut slot_bits, 8..=20).check()?;
        Ok(Self {
            coder,
            slots: Table::new::<Row>(1 << slot_bits)?,
            inputs: std::array::from_fn(|_| Input::new(RATE)),
            fields_coded: 0,
            backend,
        })
    }

    fn code(&mut self, path: u64, is_small: bool, contexts: [u32; CONTEXTS]) -> u16 {
        let updates_weights =
            self.fields_coded < WARM_UP_FIELDS || self.fields_coded.is_multiple_of(SAMPLING);
        self.fields_coded += 1;
        self.backend.run(FieldJob { fields: self, path, is_small, updates_weights, contexts })
    }
}

/// The SIMD job that codes one field.
struct FieldJob<'a, C, const CONTEXTS: usize> {
    fields: &'a mut Fields<C, CONTEXTS>,
    path: u64,
    is_small: bool,
    updates_weights: bool,
    contexts: [u32; CONTEXTS],
}

impl<C: Coder, const CONTEXTS: usize> Job for FieldJob<'_, C, CONTEXTS> {
    type Output = u16;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> u16 {
        let field = match self.step(simd, 0) {
            ONE_STEP => LAST.into(),
            THREE_STEPS => {
                let high = self.step(simd, 1 + THREE_STEPS);
                usize::from(unescaped_values(self.is_small))
                    + high * ARITY
                    + self.step(simd, 1 + ARITY + high)
            }
            low if self.is_small => low,
            high => high * ARITY + self.step(simd, 1 + high),
        };
        LAST.min(field as u16)
    }
}

impl<C: Coder, const CONTEXTS: usize> FieldJob<'_, C, CONTEXTS> {
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, node: usize) -> usize {
        let Fields { coder, slots, inputs, .. } = self.fields;
        let slots = slots.cells();
        let mut probes = [Probe::new(slots, &inputs[0]); CONTEXTS];
        let mut logits = simd.splat(0);
        for (at, probe) in probes.iter_mut().enumerate() {
            probe.set_context(fold((at as u64 + 1) << u32::BITS | u64::from(self.contexts[at]), GOLDEN));
            probe.locate(simd, slots, node);
            logits = simd.add(logits, probe.predict(simd, &inputs[at]));
        }
        let [distribution] = Distribution::softmax(simd, [logits]);
        let child = coder.code(simd, &distribution, self.path + 1);
        let error = distribution.error(simd, child);
        if self.updates_weights {
            for probe in &probes {
                probe.update_weight(simd, error, WEIGHT_RATE_SHIFT);
            }
        }
        for probe in &probes {
            probe.update(simd, error);
        }
        self.path >>= STEP_BITS;
        child - 1
    }
}
