//! Side information, such as a codebook: small numbers whose contexts the caller supplies.

use std::fmt;

use qc_ac::{WideDecoder, WideEncoder};

use super::distribution::Distribution;
use super::side::Coder;
use super::slots::{Input, Probe};
use super::{ARITY, Rate, STEP_BITS};
use crate::hash::{GOLDEN, fold};
use crate::params::Parameter;
use crate::simd::{Job, Row, Simd};
use crate::table::Table;
use crate::{Backend, Error};

/// The greatest field. It takes one step, so it suits the end of a list.
const LAST: u16 = 256;

/// The first step chooses among the lowest fields, or groups of them, or else one of these.
const THREE_STEPS: usize = 13;
const ONE_STEP: usize = 14;

/// How many fields the first step reaches without [`THREE_STEPS`].
const fn near_fields(is_small: bool) -> u16 {
    (if is_small { THREE_STEPS } else { THREE_STEPS * ARITY }) as u16
}

const RATE: Rate = Rate { floor: 6, boost: 64 };
const WEIGHT_SLOWNESS: u8 = 5;

/// The weights learn from every field until they have settled, and then from one in a number that
/// shares no factor with the few fields of a short entry.
const SETTLING_FIELDS: u64 = 1 << 14;
const SAMPLING: u64 = 13;

/// Codes numbers from 0 to 256, each predicted from `CONTEXTS` contexts.
pub struct FieldEncoder<const CONTEXTS: usize>(Fields<WideEncoder, CONTEXTS>);

impl<const CONTEXTS: usize> FieldEncoder<CONTEXTS> {
    /// An encoder with 2^`slot_bits` slots of 32 bytes.
    ///
    /// # Errors
    /// If `slot_bits` is not from 8 to 20, or memory is short.
    pub fn new(slot_bits: u8, backend: Backend) -> Result<Self, Error> {
        Fields::new(WideEncoder::new(), slot_bits, backend).map(Self)
    }

    /// Codes `field`, which is quicker below 13 if it `is_small`.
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
pub struct FieldDecoder<'bytes, const CONTEXTS: usize>(Fields<WideDecoder<'bytes>, CONTEXTS>);

impl<'bytes, const CONTEXTS: usize> FieldDecoder<'bytes, CONTEXTS> {
    /// A decoder at the start of `bytes`, with the encoder's `slot_bits`.
    ///
    /// # Errors
    /// If `slot_bits` is not from 8 to 20, or memory is short.
    pub fn new(bytes: &'bytes [u8], slot_bits: u8, backend: Backend) -> Result<Self, Error> {
        Fields::new(WideDecoder::new(bytes), slot_bits, backend).map(Self)
    }

    /// The next field, given what the encoder had for it.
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

/// The steps of a field, counted from 0.
fn path(field: u16, is_small: bool) -> u64 {
    let two_steps =
        |value: u16| (u64::from(value) / ARITY as u64) | (u64::from(value) % ARITY as u64) << STEP_BITS;
    match field.checked_sub(near_fields(is_small)) {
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
        let reweighs = self.fields_coded < SETTLING_FIELDS || self.fields_coded.is_multiple_of(SAMPLING);
        self.fields_coded += 1;
        self.backend.run(Field { fields: self, path, is_small, reweighs, contexts })
    }
}

/// One field on its way through the coder.
struct Field<'a, C, const CONTEXTS: usize> {
    fields: &'a mut Fields<C, CONTEXTS>,
    path: u64,
    is_small: bool,
    reweighs: bool,
    contexts: [u32; CONTEXTS],
}

impl<C: Coder, const CONTEXTS: usize> Job for Field<'_, C, CONTEXTS> {
    type Output = u16;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> u16 {
        let field = match self.step(simd, 0) {
            ONE_STEP => LAST.into(),
            THREE_STEPS => {
                let high = self.step(simd, 1 + THREE_STEPS);
                usize::from(near_fields(self.is_small)) + high * ARITY + self.step(simd, 1 + ARITY + high)
            }
            low if self.is_small => low,
            high => high * ARITY + self.step(simd, 1 + high),
        };
        LAST.min(field as u16)
    }
}

impl<C: Coder, const CONTEXTS: usize> Field<'_, C, CONTEXTS> {
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, node: usize) -> usize {
        let Fields { coder, slots, inputs, .. } = self.fields;
        let slots = slots.cells();
        let mut probes = [Probe::new(slots, &inputs[0]); CONTEXTS];
        let mut logits = simd.splat(0);
        for (at, probe) in probes.iter_mut().enumerate() {
            probe.set_context(fold((at as u64 + 1) << u32::BITS | u64::from(self.contexts[at]), GOLDEN));
            probe.aim(simd, slots, node);
            logits = simd.add(logits, probe.predict(simd, &inputs[at]));
        }
        let [distribution] = Distribution::softmax(simd, [logits]);
        let child = coder.code(simd, &distribution, self.path + 1);
        let error = distribution.error(simd, child);
        if self.reweighs {
            for probe in &probes {
                probe.reweigh(simd, error, WEIGHT_SLOWNESS);
            }
        }
        for probe in &probes {
            probe.update(simd, error);
        }
        self.path >>= STEP_BITS;
        child - 1
    }
}
