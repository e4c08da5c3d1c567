//! A transform and a codec of your own, for a rotary sensor's records: a 16-bit reading in Gray code and a status byte.
//!
//! The transform sets the two fields apart, and takes differences of the decoded readings. The codec stores runs, and
//! competes with the built-in one for each stream.

use std::io::{Read, Write};

use quasicryth::{
    Codec, Coded, Content, Decoder, Encoder, Error, Fit, Options, Split, Stream, Task, Transform,
};

const FIELDS_ID: u32 = Options::PRIVATE_IDS.start;
const RUNS_ID: u32 = Options::PRIVATE_IDS.start + 1;

const RECORD_BYTES: usize = 3;

fn to_gray(reading: u16) -> u16 {
    reading ^ reading >> 1
}

fn from_gray(code: u16) -> u16 {
    (0..u16::BITS).fold(0, |reading, shift| reading ^ code >> shift)
}

struct Fields;

impl Transform for Fields {
    fn name(&self) -> &str {
        "fields"
    }

    fn stream_names(&self) -> &[&str] {
        &["readings", "status"]
    }

    // `fit` is left as it is, so the encoder tries this transform on a sample of each block.

    fn split(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Option<Split>, Error> {
        let (records, []) = stream.data().as_chunks::<RECORD_BYTES>() else { return Ok(None) };
        let (mut steps, mut status, mut last) = (Vec::new(), Vec::new(), 0);
        for &[low, high, flags] in records {
            let reading = from_gray(u16::from_le_bytes([low, high]));
            steps.extend(reading.wrapping_sub(last).to_le_bytes());
            status.push(flags);
            last = reading;
        }
        let streams = vec![Stream::new(steps, Content::Binary), Stream::new(status, Content::Unknown)];
        Ok(Some(Split { params: Vec::new(), streams }))
    }

    fn join(&self, _: &[u8], streams: &[&[u8]], _: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        let &[steps, status] = streams else {
            return Err(Error::Damaged(format!("there are {} streams of fields, not 2", streams.len())));
        };
        let (mut data, mut reading) = (Vec::new(), 0_u16);
        for (&step, &flags) in steps.as_chunks().0.iter().zip(status) {
            reading = reading.wrapping_add(u16::from_le_bytes(step));
            data.extend(to_gray(reading).to_le_bytes());
            data.push(flags);
        }
        Ok(data)
    }
}

/// Codes each run as its byte followed by its length in four bytes.
struct Runs;

impl Runs {
    fn of(data: &[u8]) -> impl Iterator<Item = &[u8]> {
        data.chunk_by(u8::eq)
    }
}

impl Codec for Runs {
    fn name(&self) -> &str {
        "runs"
    }

    fn fit(&self, stream: &Stream<'_>, _: &Task<'_>) -> Fit {
        const MAX_RUNS: usize = 4;
        if Self::of(stream.data()).nth(MAX_RUNS).is_none() { Fit::Yes } else { Fit::Trial }
    }

    fn encode(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Coded, Error> {
        let code = |run: &[u8]| [run[0]].into_iter().chain((run.len() as u32).to_le_bytes());
        Ok(Coded { params: Vec::new(), payload: Self::of(stream.data()).flat_map(code).collect() })
    }

    fn decode(&self, _: &[u8], payload: &[u8], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        let mut data = Vec::new();
        for &[byte, ref count @ ..] in payload.as_chunks::<5>().0 {
            let (count, room) = (u32::from_le_bytes(*count) as usize, len - data.len());
            if count > room {
                return Err(Error::Damaged(format!("a run is {count} bytes, above the limit of {room}")));
            }
            data.resize(data.len() + count, byte);
        }
        Ok(data)
    }
}

/// A reading that advances at a nearly steady rate, and a status that changes once.
fn records(count: usize) -> Vec<u8> {
    let (mut data, mut reading, mut random) = (Vec::new(), 0_u16, 1_u32);
    for number in 0..count {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        reading = reading.wrapping_add(100 + (random >> 30) as u16);
        data.extend(to_gray(reading).to_le_bytes());
        data.push(u8::from(number > count / 3));
    }
    data
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let data = records(100_000);
    let options = Options::new().transform(FIELDS_ID, Fields).codec(RUNS_ID, Runs);

    let mut encoder = Encoder::with_options(Vec::new(), &options)?;
    encoder.write_all(&data)?;
    let archive = encoder.finish()?;
    let mut decoded = Vec::new();
    Decoder::with_options(archive.as_slice(), &options).read_to_end(&mut decoded)?;
    assert!(decoded == data);

    let plain = quasicryth::compress(&data)?;
    println!("{} bytes: {} with our own, {} without", data.len(), archive.len(), plain.len());
    assert!(archive.len() < plain.len());

    let plan = quasicryth::list_plans(archive.as_slice(), &options)?.plans.remove(0);
    for step in &plan.streams {
        println!("{} > {}: {} bytes through {}", plan.method, step.stream, step.coded_bytes, step.method);
    }
    assert_eq!(plan.method, "fields");

    // Without a registration, the error names the identifier that is missing.
    let partial = Options::new().transform(FIELDS_ID, Fields);
    for (options, missing) in [(Options::new(), "transform 1024"), (partial, "codec 1025")] {
        let error = quasicryth::decompress_with(&archive, &options).expect_err("something is not registered");
        println!("{error}");
        assert!(error.to_string().contains(missing));
    }
    Ok(())
}
