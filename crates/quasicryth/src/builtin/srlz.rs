//! `srlz`: slabs of arrays in their own shape, and the bytes between them through PPM.

use std::ops::RangeInclusive;

use qc_format::field::{self, FieldError, put_section};
use qc_format::varint;
use qc_srlz::{Params, Shape};

use super::ppm::{self, Metadata};
use crate::Error;
use crate::array::{Element, Samples, Slab};
use crate::method::{Codec, Coded, Method, Stream, Task};

const MAX_SAMPLE_BITS: usize = 28;
const MAX_FILLER_BITS: usize = 31;

/// The optional last byte of the parameters.
const HAS_NUMBERS: u8 = 1;

pub(super) struct Srlz;

/// A block's parameters.
struct Settings {
    /// No slab has more than 2^this samples.
    sample_bits: u8,
    /// The same for the bytes outside the slabs, with their lengths.
    filler_bits: u8,
    model: Params,
    /// Whether samples of 32 and 64 bits are coded as numbers. Otherwise all are integers of up to 32 bits, coded as levels.
    has_numbers: bool,
}

impl Settings {
    fn to_bytes(&self) -> Vec<u8> {
        let flags = self.has_numbers.then_some(HAS_NUMBERS);
        [self.sample_bits, self.filler_bits].into_iter().chain(self.model.to_bytes()).chain(flags).collect()
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let &[sample_bits, filler_bits, ref model @ ..] = bytes else {
            return Err(Error::damaged(FieldError::Unreadable("pair of array parameters")));
        };
        check("bit length of a slab", sample_bits.into(), 0..=MAX_SAMPLE_BITS)?;
        check("bit length of the filler", filler_bits.into(), 0..=MAX_FILLER_BITS)?;
        let (model, has_numbers) = match model {
            [model @ .., HAS_NUMBERS] if model.len() == Params::default().to_bytes().len() => (model, true),
            _ => (model, false),
        };
        Ok(Self { sample_bits, filler_bits, model: Params::from_bytes(model).map_err(convert)?, has_numbers })
    }
}

/// Whether a block with these parameters may hold floats or integers of 32 bits and more as numbers.
pub(crate) fn has_numbers(params: &[u8]) -> bool {
    Settings::from_bytes(params).is_ok_and(|settings| settings.has_numbers)
}

fn bits_for(count: usize) -> u8 {
    count.next_power_of_two().ilog2() as u8
}

/// The sides of a slab's samples: no more axes than the model has, and none of length 1 unless it must.
fn shape_of(slab: &Slab) -> Result<Shape, Error> {
    let mut sides: Vec<usize> =
        [slab.starts.len()].into_iter().chain(slab.sides.iter().map(|&side| side as usize)).collect();
    let last = sides.len() - 1;
    sides[last] = slab.element.samples_in(sides[last] * slab.element.bytes());
    sides.retain(|&side| side != 1);
    let merged =
        sides.drain(..sides.len().saturating_sub(Shape::MAX_AXES - 1).max(1).min(sides.len())).product();
    Shape::new(&[vec![merged], sides].concat()).map_err(convert)
}

/// Each run of bytes before a layer, behind its length, and then those after the last.
fn filler_of(data: &[u8], slabs: &[Slab]) -> Vec<u8> {
    let (mut filler, mut end) = (Vec::new(), 0);
    for slab in slabs {
        for &start in &slab.starts {
            put_section(&mut filler, &data[end..start]);
            end = start + slab.layer_bytes;
        }
    }
    [&filler, &data[end..]].concat()
}

impl Codec for Srlz {
    fn name(&self) -> &str {
        Method::Srlz.name()
    }

    fn encode(&self, input: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let (filler, mut payload) = (filler_of(input.data(), input.slabs), Vec::new());
        let mut settings = Settings {
            sample_bits: 0,
            filler_bits: bits_for(filler.len()),
            model: Params::default(),
            has_numbers: input.slabs.iter().any(|slab| slab.element.is_float_or_wide()),
        };
        varint::write(&mut payload, filler.len() as u64);
        put_section(&mut payload, &ppm::encode(&Metadata::config(), &filler, &task.unmetered().meter)?);
        varint::write(&mut payload, input.slabs.len() as u64);
        for slab in input.slabs {
            let (shape, layers) =
                (shape_of(slab)?, slab.starts.iter().map(|&start| &input.data[start..][..slab.layer_bytes]));
            settings.sample_bits = settings.sample_bits.max(bits_for(shape.sites()));
            payload.push(slab.element.to_byte());
            let numbers =
                [slab.starts.len(), shape.sides().len()].into_iter().chain(shape.sides().iter().copied());
            numbers.for_each(|number| varint::write(&mut payload, number as u64));
            let progress =
                |sites: usize| task.progress(slab.starts[0] + slab.element.bytes_of(sites), input.data.len());
            let samples = Samples::read(slab.element, layers, shape.sites());
            put_section(&mut payload, &samples.encode(&settings.model, shape, &progress).map_err(convert)?);
        }
        Ok(Coded { params: settings.to_bytes(), payload })
    }

    fn decode(
        &self,
        params: &[u8],
        mut payload: &[u8],
        len: usize,
        task: &Task<'_>,
    ) -> Result<Vec<u8>, Error> {
        let settings = Settings::from_bytes(params)?;
        let filler_len =
            take_number(&mut payload, "filler's length", (1 << settings.filler_bits).min(2 * len))?;
        let filler = take_section(&mut payload, "filler's coded length")?;
        let filler = ppm::decode(&Metadata::config(), filler, filler_len, &task.unmetered().meter)?;
        let (mut filler, mut data) = (filler.as_slice(), Vec::new());
        data.try_reserve_exact(len).map_err(|_| Error::out_of_memory())?;
        for _ in 0..take_number(&mut payload, "number of slabs", len)? {
            let (element, layers, shape) =
                take_description(&mut payload, &settings, len.saturating_sub(data.len()))?;
            let progress = |sites: usize| task.progress(data.len() + element.bytes_of(sites), len);
            let code = take_section(&mut payload, "slab's coded length")?;
            let number = element.number().filter(|_| settings.has_numbers);
            let samples =
                Samples::decode(&settings.model, code, number, shape, &progress).map_err(convert)?;
            let layer_len = shape.sites() / layers;
            for start in (0..shape.sites()).step_by(layer_len) {
                data.extend(take_section(&mut filler, "length of the bytes before a layer")?);
                samples.write(element, start..start + layer_len, &mut data);
            }
        }
        data.extend(filler);
        Ok(data)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        let Settings { sample_bits, filler_bits, model, has_numbers } = Settings::from_bytes(params)?;
        let within = |bits: u8, per_byte: u32| (1_u64 << bits).min(len as u64 * u64::from(per_byte)) as usize;
        let (samples, filler_len) = (within(sample_bits, u8::BITS), within(filler_bits, 2));
        let filler = Metadata::config().memory(filler_len);
        let numbers =
            if has_numbers { model.number_decoding_memory(samples.min(len / size_of::<f32>())) } else { 0 };
        Ok(filler.max(model.decoding_memory(samples)).max(numbers) + 2 * filler_len as u64)
    }
}

/// The most working memory that a block of `len` bytes with these slabs takes.
pub(crate) fn encoding_memory(len: usize, slabs: &[Slab]) -> u64 {
    let memory = |slab: &Slab| {
        Samples::encoding_memory(slab.element, slab.element.samples_in(slab.layer_bytes) * slab.starts.len())
    };
    slabs.iter().map(memory).fold(Metadata::config().memory(len), u64::max) + len as u64
}

/// A slab's element, layers and shape, which must be whole bytes in each layer and at most `room` in all.
fn take_description(
    payload: &mut &[u8],
    settings: &Settings,
    room: usize,
) -> Result<(Element, usize, Shape), Error> {
    let element = payload.split_off_first().and_then(|&byte| Element::from_byte(byte));
    let element = element.filter(|element| settings.has_numbers || element.is_short_integer());
    let element =
        element.ok_or_else(|| Error::damaged(FieldError::Unreadable("type of a slab's samples")))?;
    let layers = take_number(payload, "number of layers", room)?;
    let axes = 0..take_number(payload, "number of axes", Shape::MAX_AXES)?;
    let sides: Vec<usize> =
        axes.map(|_| take_number(payload, "side", usize::MAX)).collect::<Result<_, _>>()?;
    let shape = Shape::new(&sides).map_err(convert)?;
    let samples = shape.sites();
    check("number of samples", samples, 1..=element.samples_in(room).min(1 << settings.sample_bits))?;
    if !samples.is_multiple_of(layers * element.samples_in(element.bytes())) {
        return Err(Error::damaged(format_args!(
            "{samples} samples do not make {layers} layers of whole bytes"
        )));
    }
    Ok((element, layers, shape))
}

fn check(name: &'static str, value: usize, range: RangeInclusive<usize>) -> Result<usize, Error> {
    field::check(name, value as u64, range).map_err(Error::damaged)
}

fn take_number(bytes: &mut &[u8], name: &'static str, limit: usize) -> Result<usize, Error> {
    field::take_number(bytes, name, limit).map_err(Error::damaged)
}

fn take_section<'bytes>(bytes: &mut &'bytes [u8], name: &'static str) -> Result<&'bytes [u8], Error> {
    field::take_section(bytes, name).map_err(Error::damaged)
}

fn convert(error: qc_srlz::Error) -> Error {
    Error::from_engine(error, qc_srlz::Error::OutOfMemory)
}
