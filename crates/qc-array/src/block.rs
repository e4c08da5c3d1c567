//! A block of the method `srlz`. Slabs of arrays are coded in their own shape, and the bytes between them,
//! the *filler*, are coded with PPM.
//!
//! Each function is given the model of the filler. Progress is reported as bytes of the block.

use qc_ac::field::{FieldError, check, put_section, take_number, take_section};
use qc_ac::{memory, varint};
use qc_ppm::Config;
use qc_srlz::{Params, Shape};

use crate::cutter::Slab;
use crate::element::Element;
use crate::error::Error;
use crate::samples::Samples;

const MAX_SAMPLE_BITS: usize = 28;
const MAX_FILLER_BITS: usize = 31;

/// The optional last byte of the parameters.
const HAS_NUMBERS: u8 = 1;

/// A block's parameters.
struct Settings {
    /// No slab has more than 2^this samples.
    sample_bits: u8,
    /// The filler, with its length prefixes, has at most 2^this bytes.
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
            return Err(FieldError::Unreadable("pair of array parameters").into());
        };
        check("bit length of a slab", sample_bits.into(), 0..=MAX_SAMPLE_BITS)?;
        check("bit length of the filler", filler_bits.into(), 0..=MAX_FILLER_BITS)?;
        let (model, has_numbers) = match model {
            [model @ .., HAS_NUMBERS] if model.len() == Params::default().to_bytes().len() => (model, true),
            _ => (model, false),
        };
        Ok(Self { sample_bits, filler_bits, model: Params::from_bytes(model)?, has_numbers })
    }
}

/// Whether a block with these parameters may hold floats or integers of 32 bits and more as numbers.
pub fn has_numbers(params: &[u8]) -> bool {
    Settings::from_bytes(params).is_ok_and(|settings| settings.has_numbers)
}

fn bits_for(count: usize) -> u8 {
    count.next_power_of_two().ilog2() as u8
}

/// The shape in which a slab's samples are coded. Axes of length 1 are dropped, and leading axes are merged
/// until the model can take them.
fn shape_of(slab: &Slab) -> Result<Shape, Error> {
    let mut sides: Vec<usize> =
        [slab.starts.len()].into_iter().chain(slab.sides.iter().map(|&side| side as usize)).collect();
    let last = sides.len() - 1;
    sides[last] = slab.element.samples_in(sides[last] * slab.element.bytes());
    sides.retain(|&side| side != 1);
    let merged =
        sides.drain(..sides.len().saturating_sub(Shape::MAX_AXES - 1).max(1).min(sides.len())).product();
    Ok(Shape::new(&[vec![merged], sides].concat())?)
}

/// The filler: for each layer the bytes before it, prefixed with their length, and then the bytes after the
/// last layer.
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

/// The parameters and the payload of `data`, which holds these `slabs`.
pub fn encode(
    data: &[u8],
    slabs: &[Slab],
    filler_model: &Config,
    progress: &dyn Fn(usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let (filler, mut payload) = (filler_of(data, slabs), Vec::new());
    let mut settings = Settings {
        sample_bits: 0,
        filler_bits: bits_for(filler.len()),
        model: Params::default(),
        has_numbers: slabs.iter().any(|slab| slab.element.is_float_or_wide()),
    };
    let mut filler_encoder = qc_ppm::Encoder::new(filler_model)?;
    filler_encoder.push(&filler)?;
    varint::write(&mut payload, filler.len() as u64);
    put_section(&mut payload, &filler_encoder.finish());
    varint::write(&mut payload, slabs.len() as u64);
    for slab in slabs {
        let (shape, layers) =
            (shape_of(slab)?, slab.starts.iter().map(|&start| &data[start..][..slab.layer_bytes]));
        settings.sample_bits = settings.sample_bits.max(bits_for(shape.sites()));
        payload.push(slab.element.to_byte());
        let numbers =
            [slab.starts.len(), shape.sides().len()].into_iter().chain(shape.sides().iter().copied());
        numbers.for_each(|number| varint::write(&mut payload, number as u64));
        let progress = |sites: usize| progress(slab.starts[0] + slab.element.bytes_of(sites));
        let samples = Samples::read(slab.element, layers, shape.sites());
        put_section(&mut payload, &samples.encode(&settings.model, shape, &progress)?);
    }
    Ok((settings.to_bytes(), payload))
}

/// Decodes a block that should have `len` bytes.
pub fn decode(
    params: &[u8],
    mut payload: &[u8],
    len: usize,
    filler_model: &Config,
    progress: &dyn Fn(usize),
) -> Result<Vec<u8>, Error> {
    let settings = Settings::from_bytes(params)?;
    let filler_len = take_number(&mut payload, "filler's length", (1 << settings.filler_bits).min(2 * len))?;
    let mut filler_decoder =
        qc_ppm::Decoder::new(filler_model, take_section(&mut payload, "filler's coded length")?)?;
    let mut filler = memory::zeroed(filler_len).map_err(qc_srlz::Error::from)?;
    filler_decoder.fill(&mut filler)?;
    drop(filler_decoder);
    let (mut filler, mut data) = (filler.as_slice(), memory::reserved(len).map_err(qc_srlz::Error::from)?);
    for _ in 0..take_number(&mut payload, "number of slabs", len)? {
        let (element, layers, shape) =
            take_description(&mut payload, &settings, len.saturating_sub(data.len()))?;
        let progress = |sites: usize| progress(data.len() + element.bytes_of(sites));
        let code = take_section(&mut payload, "slab's coded length")?;
        let number = element.number().filter(|_| settings.has_numbers);
        let samples = Samples::decode(&settings.model, code, number, shape, &progress)?;
        let layer_len = shape.sites() / layers;
        for start in (0..shape.sites()).step_by(layer_len) {
            data.extend(take_section(&mut filler, "length of the bytes before a layer")?);
            samples.write(element, start..start + layer_len, &mut data);
        }
    }
    data.extend(filler);
    Ok(data)
}

/// The most memory that decoding takes beside the payload and the result.
pub fn decoding_memory(params: &[u8], len: usize, filler_model: &Config) -> Result<u64, Error> {
    let Settings { sample_bits, filler_bits, model, has_numbers } = Settings::from_bytes(params)?;
    let within = |bits: u8, per_byte: u32| (1_u64 << bits).min(len as u64 * u64::from(per_byte)) as usize;
    let (samples, filler_len) = (within(sample_bits, u8::BITS), within(filler_bits, 2));
    let numbers =
        if has_numbers { model.number_decoding_memory(samples.min(len / size_of::<f32>())) } else { 0 };
    Ok(filler_model.memory(filler_len).max(model.decoding_memory(samples)).max(numbers)
        + 2 * filler_len as u64)
}

/// The most working memory that a block of `len` bytes with these slabs takes.
pub fn encoding_memory(len: usize, slabs: &[Slab], filler_model: &Config) -> u64 {
    let memory = |slab: &Slab| {
        Samples::encoding_memory(slab.element, slab.element.samples_in(slab.layer_bytes) * slab.starts.len())
    };
    slabs.iter().map(memory).fold(filler_model.memory(len), u64::max) + len as u64
}

/// Reads a slab's element, number of layers and shape. Each layer must be whole bytes, and the slab at most
/// `room` bytes.
fn take_description(
    payload: &mut &[u8],
    settings: &Settings,
    room: usize,
) -> Result<(Element, usize, Shape), Error> {
    let element = payload.split_off_first().and_then(|&byte| Element::from_byte(byte));
    let element = element.filter(|element| settings.has_numbers || element.is_short_integer());
    let element = element.ok_or(FieldError::Unreadable("type of a slab's samples"))?;
    let layers = take_number(payload, "number of layers", room)?;
    let axes = 0..take_number(payload, "number of axes", Shape::MAX_AXES)?;
    let sides: Vec<usize> =
        axes.map(|_| take_number(payload, "side", usize::MAX)).collect::<Result<_, _>>()?;
    let shape = Shape::new(&sides)?;
    let samples = shape.sites();
    check("number of samples", samples as u64, 1..=element.samples_in(room).min(1 << settings.sample_bits))?;
    if !samples.is_multiple_of(layers * element.samples_in(element.bytes())) {
        return Err(Error::Layers(samples, layers));
    }
    Ok((element, layers, shape))
}
