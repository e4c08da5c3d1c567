//! `ppm` and `metadata`: the bytes through PPM-C, with the level's settings or with small fixed ones.

use qc_ppm::{Config, Decoder, Encoder};

use crate::Error;
use crate::method::{Codec, Coded, Meter, Method, Stream, Task};

/// The bytes between reports of progress.
const STEP_BYTES: usize = 64 << 10;

/// Lower levels do without the skip-gram model.
const FIRST_SKIP_LEVEL: u8 = 6;

pub(crate) fn config(level: u8) -> Config {
    let mut config = Config::default();
    if level < FIRST_SKIP_LEVEL {
        config.skip_percent = 0;
    }
    config
}

pub(crate) fn encode(config: &Config, data: &[u8], meter: &Meter<'_>) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(config).map_err(convert)?;
    for (steps, chunk) in (1..).zip(data.chunks(STEP_BYTES)) {
        encoder.push(chunk).map_err(convert)?;
        meter.reach(steps * STEP_BYTES, data.len());
    }
    Ok(encoder.finish())
}

pub(crate) fn decode(config: &Config, code: &[u8], len: usize, meter: &Meter<'_>) -> Result<Vec<u8>, Error> {
    let mut decoder = Decoder::new(config, code).map_err(convert)?;
    let mut data: Vec<u8> = qc_ac::memory::zeroed(len).map_err(|_| Error::out_of_memory())?;
    for (steps, chunk) in (1..).zip(data.chunks_mut(STEP_BYTES)) {
        decoder.fill(chunk).map_err(convert)?;
        meter.reach(steps * STEP_BYTES, len);
    }
    Ok(data)
}

fn convert(error: qc_ppm::Error) -> Error {
    Error::from_engine(error, qc_ppm::Error::OutOfMemory)
}

pub(super) struct Ppm;

impl Codec for Ppm {
    fn name(&self) -> &str {
        Method::Ppm.name()
    }

    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let config = config(task.level());
        Ok(Coded { params: config.to_bytes(), payload: encode(&config, stream.data(), &task.meter)? })
    }

    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        decode(&Config::from_bytes(params).map_err(convert)?, payload, len, &task.meter)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        Ok(Config::from_bytes(params).map_err(convert)?.memory(len))
    }
}

/// The codec of recipes and headers. It has no parameters, so its settings are part of the format.
pub(super) struct Metadata;

impl Metadata {
    pub(super) fn config() -> Config {
        let mut config = Config::default();
        (config.order, config.exclusion, config.update_exclusion) = (4, true, true);
        (config.skip_percent, config.memory_mib) = (0, 64);
        config
    }
}

impl Codec for Metadata {
    fn name(&self) -> &str {
        "metadata"
    }

    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        Ok(Coded { params: Vec::new(), payload: encode(&Self::config(), stream.data(), &task.meter)? })
    }

    fn decode(&self, _: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        decode(&Self::config(), payload, len, &task.meter)
    }

    fn memory(&self, _: &[u8], len: usize) -> Result<u64, Error> {
        Ok(Self::config().memory(len))
    }
}
