//! `mix`: a codebook, then the symbols through a context-mixing model.

mod alphabet;
mod audition;
mod params;
mod tuning;

use qc_codebook::{Codebook, Parse};
use qc_format::varint;
use qc_mix::{Backend, FieldDecoder, FieldEncoder, Runtime};

use self::params::{Model, Params};
use super::units::Units;
use super::{BlockCodec, Coded, Input, Sealed, Task, put_section, take_number, take_section, zeroed};
use crate::Error;

pub(super) struct Mix;

impl Task<'_> {
    fn backend(&self) -> Backend {
        if self.simd { Backend::Fastest } else { Backend::Portable }
    }

    fn run<T>(
        &self,
        symbols: usize,
        code: impl FnOnce(Runtime<'_>) -> Result<T, qc_mix::Error>,
    ) -> Result<T, Error> {
        let progress = |done: usize| self.meter.reach(done, symbols);
        let mut runtime = Runtime::default();
        (runtime.backend, runtime.progress) = (self.backend(), &progress);
        code(runtime).map_err(Error::from_mix)
    }
}

impl BlockCodec for Mix {
    fn encode(
        &self,
        &Input { data, level, content, .. }: &Input<'_>,
        task: &Task<'_>,
    ) -> Result<Coded, Error> {
        Units::best(content, data, task, |units, data, task| encode_as(units, data, level, task))
    }

    fn decode(&self, block: &Sealed<'_>, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        let (params, len) = (Params::from_bytes(block.params)?, block.len);
        let mut payload = block.payload;
        let (codebook, count) = if params.codebook_bits == 0 {
            (Codebook::of_bytes(), len)
        } else {
            let count = take_number(&mut payload, len)?;
            let mut fields =
                FieldDecoder::new(take_section(&mut payload)?, params.codebook_bits, task.backend())
                    .map_err(Error::from_mix)?;
            (
                Codebook::read(len, |contexts| fields.get(contexts.is_small, contexts.values))
                    .map_err(Error::from_codebook)?,
                count,
            )
        };
        let mut symbols = zeroed(count)?;
        task.run(count, |runtime| {
            params.model.decode(&alphabet::describe(&codebook), payload, &mut symbols, runtime)
        })?;
        codebook.expand(&symbols, len).map_err(Error::from_codebook)
    }

    fn encoding_memory(&self, input: &Input<'_>) -> u64 {
        let len = input.data.len();
        let memory = |units: Units| tuning::model(input.level, units, len, false).memory(len);
        memory(Units::Words).max(memory(Units::Bases))
    }

    fn decoding_memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        Ok(Params::from_bytes(params)?.model.memory(len))
    }
}

fn encode_as(units: Units, data: &[u8], level: u8, task: &Task<'_>) -> Result<Coded, Error> {
    let mut parse = units.parse(data)?;
    if units == Units::Words && audition::is_gibberish(data, &parse, task)? {
        drop(parse);
        return encode_as(Units::CountedBytes, data, tuning::hurried(level), task);
    }
    let model = choose_model(&mut parse, units, level, task)?;
    let Parse { codebook, symbols, .. } = parse;
    let alphabet = alphabet::describe(&codebook);
    let mut params = Params { codebook_bits: 0, model };
    let mut payload = Vec::new();
    if units != Units::PlainBytes {
        params.codebook_bits = tuning::codebook_bits(level, codebook.len());
        let mut fields = FieldEncoder::new(params.codebook_bits, task.backend()).map_err(Error::from_mix)?;
        codebook.write(|field, contexts| fields.put(field, contexts.is_small, contexts.values));
        varint::write(&mut payload, symbols.len() as u64);
        put_section(&mut payload, &fields.finish());
    }
    drop(codebook);
    payload.extend(task.run(symbols.len(), |runtime| params.model.encode(&alphabet, &symbols, runtime))?);
    Ok(Coded { params: params.to_bytes(), payload })
}

/// Also joins phrases, if the model is the better for them.
fn choose_model(parse: &mut Parse, units: Units, level: u8, task: &Task<'_>) -> Result<Model, Error> {
    if units == Units::Words {
        if let Some(model) = audition::rows(level, parse, task)? {
            return Ok(model);
        }
        parse.join_phrases(&tuning::phrase_options(level));
    }
    let (codebook, symbols) = (&parse.codebook, parse.symbols.len());
    let level = if tuning::is_a_list(codebook, symbols) { tuning::hurried(level) } else { level };
    Ok(tuning::model(level, units, symbols, tuning::can_spare_pairs(codebook, symbols)))
}
