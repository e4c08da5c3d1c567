//! `srlz`: slabs of arrays in their own shape, and the bytes between them through PPM.

use qc_format::varint;
use qc_srlz::{Params, Shape};

use super::{BlockCodec, Coded, Input, Sealed, Task, ppm, put_section, take_number, take_section};
use crate::Error;
use crate::array::{Element, Slab};

pub(super) struct Srlz;

/// A block's parameters.
struct Settings {
    /// No slab has more than 2^this samples.
    sample_bits: u8,
    /// The same for the bytes outside the slabs, with their lengths.
    filler_bits: u8,
    model: Params,
}

impl Settings {
    fn to_bytes(&self) -> Vec<u8> {
        [vec![self.sample_bits, self.filler_bits], self.model.to_bytes()].concat()
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let &[sample_bits @ ..=28, filler_bits @ ..=31, ref model @ ..] = bytes else {
            return Err(Error::damaged("an array block has impossible parameters"));
        };
        Ok(Self { sample_bits, filler_bits, model: Params::from_bytes(model).map_err(Error::from_srlz)? })
    }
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
    Shape::new(&[vec![merged], sides].concat()).map_err(Error::from_srlz)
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

impl BlockCodec for Srlz {
    fn encode(&self, input: &Input<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let (filler, mut payload) = (filler_of(input.data, input.slabs), Vec::new());
        let mut settings =
            Settings { sample_bits: 0, filler_bits: bits_for(filler.len()), model: Params::default() };
        varint::write(&mut payload, filler.len() as u64);
        put_section(&mut payload, &ppm::encode_aside(&filler)?);
        varint::write(&mut payload, input.slabs.len() as u64);
        for slab in input.slabs {
            let (shape, layers) =
                (shape_of(slab)?, slab.starts.iter().map(|&start| &input.data[start..][..slab.layer_bytes]));
            settings.sample_bits = settings.sample_bits.max(bits_for(shape.sites()));
            payload.push(slab.element.to_byte());
            let numbers =
                [slab.starts.len(), shape.sides().len()].into_iter().chain(shape.sides().iter().copied());
            numbers.for_each(|number| varint::write(&mut payload, number as u64));
            let progress = |sites: usize| {
                task.meter.reach(slab.starts[0] + slab.element.bytes_of(sites), input.data.len())
            };
            let values = slab.element.read(&layers.collect::<Vec<&[u8]>>().concat());
            put_section(
                &mut payload,
                &settings.model.encode_with_progress(&values, shape, &progress).map_err(Error::from_srlz)?,
            );
        }
        Ok(Coded { params: settings.to_bytes(), payload })
    }

    fn decode(&self, block: &Sealed<'_>, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        let (settings, len) = (Settings::from_bytes(block.params)?, block.len);
        let mut payload = block.payload;
        let filler_len = take_number(&mut payload, (1 << settings.filler_bits).min(2 * len))?;
        let filler = ppm::decode_aside(take_section(&mut payload)?, filler_len)?;
        let (mut filler, mut data) = (filler.as_slice(), Vec::new());
        data.try_reserve_exact(len).map_err(|_| Error::out_of_memory())?;
        for _ in 0..take_number(&mut payload, len)? {
            let (element, layers, shape) =
                take_description(&mut payload, &settings, len.saturating_sub(data.len()))?;
            let progress = |sites: usize| task.meter.reach(data.len() + element.bytes_of(sites), len);
            let values = settings
                .model
                .decode_with_progress(take_section(&mut payload)?, shape, &progress)
                .map_err(Error::from_srlz)?;
            for layer in values.chunks(values.len() / layers) {
                data.extend(take_section(&mut filler)?);
                element.write(layer, &mut data);
            }
        }
        data.extend(filler);
        Ok(data)
    }

    fn encoding_memory(&self, input: &Input<'_>) -> u64 {
        let samples =
            input.slabs.iter().map(|slab| slab.element.samples_in(slab.layer_bytes) * slab.starts.len());
        let samples = samples.fold(0, usize::max);
        let filler = ppm::aside_memory(input.data.len());
        filler.max(Params::default().encoding_memory(samples) + (size_of::<u32>() * samples) as u64)
            + input.data.len() as u64
    }

    fn decoding_memory(&self, params: &[u8], _: usize) -> Result<u64, Error> {
        let Settings { sample_bits, filler_bits, model } = Settings::from_bytes(params)?;
        Ok(ppm::aside_memory(1 << filler_bits).max(model.decoding_memory(1 << sample_bits))
            + (2 << filler_bits))
    }
}

/// A slab's element, layers and shape, which must be whole bytes in each layer and at most `room` in all.
fn take_description(
    payload: &mut &[u8],
    settings: &Settings,
    room: usize,
) -> Result<(Element, usize, Shape), Error> {
    let impossible = || Error::damaged("a block has an impossible array");
    let element =
        payload.split_off_first().and_then(|&byte| Element::from_byte(byte)).ok_or_else(impossible)?;
    let (layers, axes) = (take_number(payload, room)?, take_number(payload, Shape::MAX_AXES)?);
    let sides = (0..axes).map(|_| take_number(payload, usize::MAX)).collect::<Result<Vec<usize>, Error>>()?;
    let shape = Shape::new(&sides).map_err(Error::from_srlz)?;
    let fits = (1..=element.samples_in(room).min(1 << settings.sample_bits)).contains(&shape.sites());
    let is_whole = shape.sites().is_multiple_of(layers * element.samples_in(element.bytes()));
    if fits && is_whole { Ok((element, layers, shape)) } else { Err(impossible()) }
}
