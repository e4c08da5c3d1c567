//! `ppm`: the bytes through PPM-C.

use qc_format::{Block, BlockHeader};
use qc_ppm::{Config, Decoder, Encoder};

use super::{BlockCodec, Coded, Input, Task, zeroed};
use crate::Error;
use crate::progress::Meter;

/// The bytes between reports of progress.
const STEP_BYTES: usize = 64 << 10;

pub(super) struct Ppm;

pub(crate) fn config(level: u8) -> Config {
    let mut config = Config::default();
    if level <= 5 {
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

impl BlockCodec for Ppm {
    fn encode(&self, &Input { data, level, .. }: &Input<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let config = config(level);
        Ok(Coded { params: config.to_bytes(), payload: encode(&config, data, &task.meter)? })
    }

    fn decode(&self, block: &Block, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        let config = Config::from_bytes(&block.header.params).map_err(Error::from_ppm)?;
        decode(&config, &block.payload, block.header.original_len, &task.meter)
    }

    fn encoding_memory(&self, input: &Input<'_>) -> u64 {
        config(input.level).memory(input.data.len())
    }

    fn decoding_memory(&self, header: &BlockHeader) -> Result<u64, Error> {
        Ok(Config::from_bytes(&header.params).map_err(Error::from_ppm)?.memory(header.original_len))
    }
}
