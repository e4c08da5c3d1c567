//! Serialises and validates parameters. Only those that differ from the baseline are stored, each as a number
//! byte and a value byte, so common settings take few bytes.

use std::ops::RangeInclusive;

use crate::error::{Error, MALFORMED_PARAMETERS};

pub(crate) struct Parameter<'params> {
    name: &'static str,
    value: &'params mut u8,
    range: RangeInclusive<u8>,
}

impl<'params> Parameter<'params> {
    pub(crate) fn new(name: &'static str, value: &'params mut u8, range: RangeInclusive<u8>) -> Self {
        Self { name, value, range }
    }

    pub(crate) fn any(name: &'static str, value: &'params mut u8) -> Self {
        Self::new(name, value, 0..=u8::MAX)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (value, min, max) = (*self.value, *self.range.start(), *self.range.end());
        if self.range.contains(&value) {
            Ok(())
        } else {
            Err(Error::Parameter { name: self.name, value, min, max })
        }
    }
}

pub(crate) trait Parameters: Copy {
    /// The values of parameters that are not stored. They are part of the format and must never change.
    const BASELINE: Self;

    /// Every parameter, in the order of their numbers.
    fn list(&mut self) -> Vec<Parameter<'_>>;

    fn check(mut self) -> Result<Self, Error> {
        self.list().iter().try_for_each(Parameter::check)?;
        Ok(self)
    }

    fn write(mut self) -> Vec<u8> {
        let mut baseline = Self::BASELINE;
        let numbered = (0..).zip(self.list()).zip(baseline.list());
        let changed = numbered.filter(|((_, ours), baseline)| ours.value != baseline.value);
        changed.flat_map(|((number, ours), _)| [number, *ours.value]).collect()
    }

    fn read(bytes: &[u8]) -> Result<Self, Error> {
        let (pairs, []) = bytes.as_chunks::<2>() else { return Err(MALFORMED_PARAMETERS) };
        let mut params = Self::BASELINE;
        let mut list = params.list();
        for &[number, value] in pairs {
            *list.get_mut(usize::from(number)).ok_or(MALFORMED_PARAMETERS)?.value = value;
        }
        params.check()
    }
}
