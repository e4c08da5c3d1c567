//! `ppm`: the bytes through PPM-C.

use qc_ppm::{Config, Decoder, Encoder};

use super::{BlockCodec, Coded, Input, Sealed, Task, zeroed};
use crate::Error;
use crate::progress::{Meter, Progress};

/// The bytes between reports of progress.
const STEP_BYTES: usize = 64 << 10;

/// Lower levels do without the skip-gram model.
const FIRST_SKIP_LEVEL: u8 = 6;

pub(super) struct Ppm;

pub(crate) fn config(level: u8) -> Config {
    let mut config = Config::default();
    if level < FIRST_SKIP_LEVEL {
        config.skip_percent = 0;
    }
    config
}

pub(crate) fn encode(config: &Config, data: &[u8], meter: &Meter<'_>) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(config).map_err(Error::from_ppm)?;
    for (steps, chunk) in (1..).zip(data.chunks(STEP_BYTES)) {
        encoder.push(chunk).map_err(Error::from_ppm)?;
        meter.reach(steps * STEP_BYTES, data.len());
    }
    Ok(encoder.finish())
}

pub(crate) fn decode(config: &Config, code: &[u8], len: usize, meter: &Meter<'_>) -> Result<Vec<u8>, Error> {
    let (mut decoder, mut data) = (Decoder::new(config, code).map_err(Error::from_ppm)?, zeroed(len)?);
    for (steps, chunk) in (1..).zip(data.chunks_mut(STEP_BYTES)) {
        decoder.fill(chunk).map_err(Error::from_ppm)?;
        meter.reach(steps * STEP_BYTES, len);
    }
    Ok(data)
}

/// The model of what other methods set aside, such as headers. It is part of the format.
fn aside_config() -> Config {
    let mut config = Config::default();
    (config.order, config.exclusion, config.update_exclusion) = (4, true, true);
    (config.skip_percent, config.memory_mib) = (0, 64);
    config
}

pub(super) fn encode_aside(data: &[u8]) -> Result<Vec<u8>, Error> {
    encode(&aside_config(), data, &Progress::default().meter(0))
}

pub(super) fn decode_aside(code: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    decode(&aside_config(), code, len, &Progress::default().meter(0))
}

pub(super) fn aside_memory(len: usize) -> u64 {
    aside_config().memory(len)
}

impl BlockCodec for Ppm {
    fn encode(&self, &Input { data, level, .. }: &Input<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let config = config(level);
        Ok(Coded { params: config.to_bytes(), payload: encode(&config, data, &task.meter)? })
    }

    fn decode(&self, block: &Sealed<'_>, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        let config = Config::from_bytes(block.params).map_err(Error::from_ppm)?;
        decode(&config, block.payload, block.len, &task.meter)
    }

    fn encoding_memory(&self, input: &Input<'_>) -> u64 {
        config(input.level).memory(input.data.len())
    }

    fn decoding_memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        Ok(Config::from_bytes(params).map_err(Error::from_ppm)?.memory(len))
    }
}
