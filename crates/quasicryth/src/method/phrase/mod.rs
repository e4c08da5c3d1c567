//! `phrase`: a codebook of words and phrases, LZ77 over its symbols, and static entropy coding.

mod alphabet;
mod layout;
mod prices;
mod ranking;
mod read;
mod tokens;
mod tuning;
mod write;

use qc_ac::{Family, TableDecoder, TableEncoder};
use qc_codebook::{Codebook, Parse, lz};
use qc_format::varint;

use self::alphabet::{Detail, MAX_CLASSES};
use self::layout::CODEBOOK_FAMILIES;
use self::prices::{Guess, Measured};
use super::units::Units;
use super::{BlockCodec, Coded, Input, Sealed, Task, put_section, take_number, take_section};
use crate::Error;

pub(super) struct Phrase;

/// Progress is reported after each of these.
const STAGES: usize = 4;

/// The only parameter of a block whose alphabet is the fixed one of bytes.
const PLAIN_BYTES: u8 = 0;

impl BlockCodec for Phrase {
    fn encode(
        &self,
        &Input { data, level, content, .. }: &Input<'_>,
        task: &Task<'_>,
    ) -> Result<Coded, Error> {
        Units::best(content, data, task, |units, data, task| encode_as(units, data, level, task))
    }

    fn decode(&self, block: &Sealed<'_>, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        let (len, mut payload) = (block.len, block.payload);
        let counts = [take_number(&mut payload, len)?, take_number(&mut payload, len)?];
        let (codebook, detail) = match *block.params {
            [PLAIN_BYTES] => (Codebook::of_bytes(), Detail::FINEST),
            [loners, contexts] if loners <= Detail::FINEST.loners => {
                (read_codebook(take_section(&mut payload)?, len)?, Detail { loners, contexts })
            }
            _ => return Err(Error::damaged("a block has impossible parameters")),
        };
        task.meter.reach(1, STAGES);
        read::read(&codebook, &alphabet::classes(&codebook, detail), payload, counts, len)
    }

    fn encoding_memory(&self, input: &Input<'_>) -> u64 {
        /// The copies, and the values that wait in the coder.
        const BYTES_PER_BYTE: u64 = 5;
        BYTES_PER_BYTE * input.data.len() as u64 + shared_memory(input.data.len())
    }

    fn decoding_memory(&self, _: &[u8], len: usize) -> Result<u64, Error> {
        Ok((size_of::<u16>() * len) as u64 + shared_memory(len))
    }
}

/// The symbols, the codebook and the coder's tables. The codebook's own tables are gone by then.
fn shared_memory(len: usize) -> u64 {
    let tables = |families: &[Family]| families.iter().map(|family| family.memory()).sum::<u64>();
    tables(&CODEBOOK_FAMILIES).max(tables(&layout::families(MAX_CLASSES)) + super::parse_memory(len))
}

fn encode_as(units: Units, data: &[u8], level: u8, task: &Task<'_>) -> Result<Coded, Error> {
    let Parse { mut codebook, mut symbols, .. } = units.parse(data)?;
    let (effort, token_count) = (tuning::effort(level, units), symbols.len());
    let detail = tuning::detail(level, token_count);
    task.meter.reach(1, STAGES);
    let mut repeats = lz::greedy(&symbols, effort.greedy, &Guess::new(&codebook, token_count));
    task.meter.reach(2, STAGES);
    if let Some(reach) = effort.cheapest {
        let prices = Measured::new(&mut codebook, detail, &symbols, &std::mem::take(&mut repeats));
        repeats = lz::cheapest(&symbols, reach, &prices);
    }
    task.meter.reach(3, STAGES);
    lz::remove(&mut symbols, &repeats);
    if let Some(sampling) = effort.phrases {
        codebook.join_saving_phrases(&mut symbols, sampling);
    }
    let mut payload = Vec::new();
    varint::write(&mut payload, symbols.len() as u64);
    varint::write(&mut payload, token_count as u64);
    let (params, classes) = if units == Units::PlainBytes {
        (vec![PLAIN_BYTES], alphabet::classes(&Codebook::of_bytes(), Detail::FINEST))
    } else {
        codebook.weigh(symbols.iter().copied());
        put_section(&mut payload, &write_codebook(&codebook));
        (vec![detail.loners, detail.contexts], alphabet::classes(&codebook, detail))
    };
    payload.extend(write::write(&classes, codebook.len(), symbols, &repeats));
    Ok(Coded { params, payload })
}

fn write_codebook(codebook: &Codebook) -> Vec<u8> {
    let mut fields = TableEncoder::new(&CODEBOOK_FAMILIES);
    codebook.write(|field, contexts| fields.put(layout::field(contexts), field));
    fields.finish()
}

fn read_codebook(bytes: &[u8], text_len: usize) -> Result<Codebook, Error> {
    let (mut fields, tables) = TableDecoder::new(&CODEBOOK_FAMILIES, bytes).map_err(Error::damaged)?;
    Codebook::read(text_len, |contexts| fields.get(tables.of(layout::field(contexts))))
        .map_err(Error::from_codebook)
}
