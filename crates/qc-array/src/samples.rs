//! A slab's samples, in the form that their coder takes.

use std::ops::Range;

use qc_srlz::{Error, Number, Params, Shape};

use crate::element::Element;

pub(crate) enum Samples {
    Levels(Vec<u32>),
    Numbers(Number, Vec<u64>),
}

impl Samples {
    /// Reads the `count` samples of `layers`.
    pub(crate) fn read<'data>(
        element: Element,
        layers: impl Iterator<Item = &'data [u8]>,
        count: usize,
    ) -> Self {
        if let Some(number) = element.number() {
            let mut words = Vec::with_capacity(count);
            layers.for_each(|layer| words.extend(element.read_words(layer)));
            return Self::Numbers(number, words);
        }
        let mut levels = Vec::with_capacity(count);
        layers.for_each(|layer| element.read_levels(layer, &mut levels));
        Self::Levels(levels)
    }

    pub(crate) fn write(&self, element: Element, range: Range<usize>, bytes: &mut Vec<u8>) {
        match self {
            Self::Levels(levels) => element.write_levels(&levels[range], bytes),
            Self::Numbers(_, words) => element.write_words(words[range].iter().copied(), bytes),
        }
    }

    pub(crate) fn encode(
        &self,
        model: &Params,
        shape: Shape,
        progress: &dyn Fn(usize),
    ) -> Result<Vec<u8>, Error> {
        match self {
            Self::Levels(levels) => model.encode_with_progress(levels, shape, progress),
            Self::Numbers(number, words) => model.encode_numbers(words, *number, shape, progress),
        }
    }

    pub(crate) fn decode(
        model: &Params,
        code: &[u8],
        number: Option<Number>,
        shape: Shape,
        progress: &dyn Fn(usize),
    ) -> Result<Self, Error> {
        Ok(match number {
            None => Self::Levels(model.decode_with_progress(code, shape, progress)?),
            Some(number) => Self::Numbers(number, model.decode_numbers(code, number, shape, progress)?),
        })
    }

    /// The most memory that reading and encoding `count` samples takes.
    pub(crate) fn encoding_memory(element: Element, count: usize) -> u64 {
        match element.number() {
            None => Params::default().encoding_memory(count) + size_of::<u32>() as u64 * count as u64,
            Some(_) => {
                Params::default().number_encoding_memory(count) + size_of::<u64>() as u64 * count as u64
            }
        }
    }
}
