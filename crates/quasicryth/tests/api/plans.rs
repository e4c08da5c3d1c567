//! Plans as a caller sees them: in listings, and with codecs and transforms of the caller's own.

use std::sync::{Arc, Mutex};

use quasicryth::*;

use crate::samples::{noise, prose, utf16};

const ID: u32 = Options::PRIVATE_IDS.start;

/// Codes a run of one byte as that byte.
struct OneByte(Fit);

impl Codec for OneByte {
    fn name(&self) -> &str {
        "one-byte"
    }

    fn fit(&self, _: &Stream<'_>, _: &Task<'_>) -> Fit {
        self.0
    }

    fn encode(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Coded, Error> {
        let data = stream.data();
        let len = if data.iter().all(|&byte| byte == data[0]) { 1 } else { data.len() };
        Ok(Coded { params: Vec::new(), payload: data[..len].to_vec() })
    }

    fn decode(&self, _: &[u8], payload: &[u8], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        Ok(payload.repeat(len))
    }

    fn memory(&self, _: &[u8], _: usize) -> Result<u64, Error> {
        Ok(50 << 20)
    }
}

/// Deals bytes out to this many streams in turn.
struct Deal(usize, Fit);

impl Transform for Deal {
    fn name(&self) -> &str {
        "deal"
    }

    fn fit(&self, _: &Stream<'_>, _: &Task<'_>) -> Fit {
        self.1
    }

    fn split(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Option<Split>, Error> {
        let hand = |first| stream.data().iter().skip(first).step_by(self.0).copied().collect::<Vec<u8>>();
        let streams = (0..self.0).map(|first| Stream::new(hand(first), Content::Unknown)).collect();
        Ok(Some(Split { params: Vec::new(), streams }))
    }

    fn join(&self, _: &[u8], streams: &[&[u8]], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        Ok((0..len).map(|at| streams[at % self.0][at / self.0]).collect())
    }
}

/// Has a bug: it takes every stream for a run of its first byte.
struct Lossy;

impl Transform for Lossy {
    fn name(&self) -> &str {
        "lossy"
    }

    fn split(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Option<Split>, Error> {
        Ok(Some(Split {
            params: Vec::new(),
            streams: vec![Stream::new(stream.data()[..1].to_vec(), Content::Noise)],
        }))
    }

    fn join(&self, _: &[u8], streams: &[&[u8]], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        if len.is_multiple_of(2) { Ok(streams[0].repeat(len)) } else { Err(Error::Truncated) }
    }
}

#[test]
fn a_split_that_does_not_join_again_is_not_used() {
    let options = Options::new().level(1).transform(ID, Lossy);
    assert_eq!(outline(&plan(&[7; 30_000], &options)), "lossy(store)");
    for (len, codec) in [(3000, "small-phrase"), (3001, "small-phrase"), (200_000, "phrase")] {
        assert_eq!(outline(&plan(&prose(len, 1), &options)), codec);
    }
}

fn outline(step: &Step) -> String {
    let streams: Vec<String> = step.streams.iter().map(outline).collect();
    if streams.is_empty() { step.method.clone() } else { format!("{}({})", step.method, streams.join(" ")) }
}

#[track_caller]
fn plan(data: &[u8], options: &Options) -> Step {
    let archive = compress_with(data, options).unwrap();
    assert!(decompress_with(&archive, options).unwrap() == data);
    list_plans(archive.as_slice(), options).unwrap().plans.remove(0)
}

fn interleaved(len: usize) -> Vec<u8> {
    prose(len, 1).into_iter().zip(noise(len, 1)).flat_map(<[u8; 2]>::from).collect()
}

#[test]
fn a_listing_names_the_streams_and_accounts_for_the_payload() {
    let data = [utf16(&prose(40_000, 1), u16::to_le_bytes), noise(30_000, 1)].concat();
    let archive = compress(&data).unwrap();
    let listing = list_plans(archive.as_slice(), &Options::new()).unwrap();
    let [block] = &listing.plans[..] else { panic!("{listing:?}") };
    let streams: Vec<(&str, &str)> =
        block.streams.iter().map(|step| (&*step.stream, &*step.method)).collect();
    assert!(streams.contains(&("text", "mix")) && streams.contains(&("noise", "store")), "{streams:?}");
    assert_eq!((&listing.methods[..], block.original_bytes), (&[Method::Mix][..], data.len() as u64));
    assert!((30..150).contains(&(archive.len() as u64 - block.coded_bytes)));
}

#[test]
fn a_released_block_in_parts_is_listed_as_a_plan() {
    let archive = include_bytes!("../golden/0.1.0/mixed.level-6.qc");
    let listing = list_plans(&archive[..], &Options::new()).unwrap();
    assert_eq!(outline(&listing.plans[0]), "segments(metadata mix store)");
    assert_eq!(listing.plans[0].streams[2].coded_bytes, 8192);
}

#[test]
fn an_own_transform_is_used_where_a_trial_favours_it() {
    let options = Options::new().transform(ID, Deal(2, Fit::Trial));
    for (len, codec) in [(5000, "small-mix"), (200_000, "mix")] {
        assert_eq!(outline(&plan(&interleaved(len), &options)), format!("deal({codec} store)"));
        assert_eq!(outline(&plan(&prose(len, 1), &options)), codec);
    }
}

#[test]
fn an_own_codec_is_used_as_its_fit_says_unless_a_method_is_named() {
    let method = |data: &[u8], options: Options| plan(data, &options).method;
    let with = |fit: Fit| Options::new().codec(ID, OneByte(fit));
    assert_eq!(method(&[7; 3000], with(Fit::Trial)), "one-byte");
    assert_eq!(method(&prose(3000, 1), with(Fit::Trial)), "small-mix");
    assert_eq!(method(&prose(3000, 1), with(Fit::Yes)), "store");
    assert_eq!(method(&[7; 3000], with(Fit::No)), "small-mix");
    assert_eq!(method(&[7; 3000], with(Fit::Yes).method(Method::Phrase)), "phrase");
}

#[test]
fn an_own_codec_must_be_registered_and_counts_against_the_memory_limit() {
    let options = Options::new().codec(ID + 1, OneByte(Fit::Yes));
    let archive = compress_with(&[7; 3000], &options).unwrap();
    assert!(matches!(decompress(&archive), Err(Error::Unsupported(what)) if what.ends_with("codec 1025")));
    let limited = decompress_with(&archive, &options.memory_limit(40 << 20));
    assert!(matches!(limited, Err(Error::MemoryLimit { .. })));
}

/// Writes a run of one byte into the buffers that it is given, and counts its calls in its scratch.
struct Frugal(Arc<Mutex<Vec<usize>>>);

#[derive(Default)]
struct Calls(usize);

impl Frugal {
    fn count(&self, task: &Task<'_>) {
        task.with_scratch(|calls: &mut Calls| {
            calls.0 += 1;
            self.0.lock().unwrap().push(calls.0);
        });
    }
}

impl Codec for Frugal {
    fn name(&self) -> &str {
        "frugal"
    }

    fn fit(&self, _: &Stream<'_>, _: &Task<'_>) -> Fit {
        Fit::Yes
    }

    fn encode(&self, _: &Stream<'_>, _: &Task<'_>) -> Result<Coded, Error> {
        unreachable!()
    }

    fn encode_into(&self, stream: &Stream<'_>, task: &Task<'_>, coded: &mut Coded) -> Result<(), Error> {
        assert!(coded.payload.is_empty() && coded.payload.capacity() >= stream.data().len());
        self.count(task);
        coded.payload.push(stream.data()[0]);
        Ok(())
    }

    fn encoding_memory(&self, _: &Stream<'_>, _: usize, _: &Task<'_>) -> Result<u64, Error> {
        Ok(100 << 20)
    }

    fn decode(&self, _: &[u8], _: &[u8], _: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        unreachable!()
    }

    fn decode_into(
        &self,
        _: &[u8],
        payload: &[u8],
        len: usize,
        task: &Task<'_>,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        assert!(output.is_empty() && output.capacity() >= len);
        self.count(task);
        output.resize(len, payload[0]);
        Ok(())
    }
}

#[test]
fn an_own_codec_keeps_its_scratch_and_takes_a_block_before_our_transforms() {
    let calls = Arc::default();
    let options = Options::new().threads(1).codec(ID, Frugal(Arc::clone(&calls)));
    for len in [50, 300_000] {
        assert_eq!(outline(&plan(&vec![7; len], &options)), "frugal");
    }
    assert_eq!(*calls.lock().unwrap(), [1, 2, 3, 4]);
}

#[test]
fn what_an_own_codec_takes_to_encode_counts_against_the_memory_limit() {
    for len in [50, 300_000] {
        let options = Options::new().level(1).codec(ID, Frugal(Arc::default()));
        let refused = compress_with(&vec![7; len], &options.clone().memory_limit(90 << 20));
        let Err(Error::MemoryLimit { needed, .. }) = refused else { panic!("{refused:?}") };
        compress_with(&vec![7; len], &options.memory_limit(needed)).unwrap();
    }
}

#[test]
fn a_compressor_gives_a_record_to_an_own_codec_only_if_it_fits() {
    let compress = |options: Options| {
        let mut archive = Vec::new();
        Compressor::new(&options).unwrap().compress(&[7; 3000], &mut archive).unwrap();
        list_plans(archive.as_slice(), &options).unwrap().plans.remove(0).method
    };
    assert_eq!(compress(Options::new().codec(ID, OneByte(Fit::No))), "small-mix");
    assert_eq!(compress(Options::new().codec(ID, OneByte(Fit::Trial))), "one-byte");
}

#[test]
fn a_reserved_identifier_is_refused_and_replaces_nothing() {
    let options = Options::new().codec(1, OneByte(Fit::Yes));
    assert!(matches!(compress_with(b"x", &options), Err(Error::InvalidOption(_))));
    assert!(decompress_with(&compress(&prose(999, 1)).unwrap(), &options).unwrap() == prose(999, 1));
}

#[test]
fn a_long_plan_fits_its_header_and_one_beyond_the_limits_is_not_written() {
    let (data, options) = (prose(60_000, 1), Options::new().level(1));
    assert_eq!(plan(&data, &options.clone().transform(ID, Deal(64, Fit::Yes))).streams.len(), 64);
    assert_eq!(outline(&plan(&data, &options.clone().transform(ID, Deal(3000, Fit::Yes)))), "phrase");
    let nested = (ID..ID + 9).fold(options, |options, id| options.transform(id, Deal(1, Fit::Yes)));
    assert_eq!(outline(&plan(&data, &nested)), "phrase");
}

#[test]
fn blocks_that_the_first_release_would_misread_are_flagged() {
    let is_flagged = |data: &[u8], options: Options| {
        let archive = compress_with(data, &options).unwrap();
        let mut input = archive.as_slice();
        qc_format::FrameReader::open(&mut input).unwrap().next_header(input).unwrap().unwrap().extended
    };
    let (text, samples) = (prose(40_000, 1), crate::samples::terrain(20_000, 100, 2));
    assert!([4, 6, 9].into_iter().all(|level| is_flagged(&text, Options::new().level(level))));
    assert!(is_flagged(&samples, Options::new().array(&[200, 100], quasicryth::Dtype::F16Le)));
    assert!(!is_flagged(&samples, Options::new().array(&[200, 100], quasicryth::Dtype::U16Le)));
    assert!(!is_flagged(&text, Options::new().method(Method::Ppm)));
}
