//! What a long-lived program needs of a stream: readers that would block, cancellation and verification.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use quasicryth::{Codec, Coded, Decoder, Encoder, Error, Fit, Options, Stream, Task, compress_with};

use crate::samples::prose;

/// Would block before every few bytes.
struct Halting<'data>(&'data [u8], usize);

impl Read for Halting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 += 1;
        let len = buffer.len().min(1 + self.1 % 3);
        if self.1 % 2 == 1 { Err(io::ErrorKind::WouldBlock.into()) } else { self.0.read(&mut buffer[..len]) }
    }
}

#[test]
fn decoding_resumes_wherever_the_reader_would_block() {
    let data = prose(200_000, 1);
    let frame = compress_with(&data, &Options::new().level(1).block_size(70_000)).unwrap();
    let archive = [&frame[..], &[0; 9], &frame].concat();
    for threads in [1, 3] {
        let (mut decoder, mut decoded) =
            (Decoder::with_options(Halting(&archive, 0), &Options::new().threads(threads)), Vec::new());
        while let Err(error) = decoder.read_to_end(&mut decoded) {
            assert_eq!(error.kind(), io::ErrorKind::WouldBlock);
        }
        assert!(decoded == data.repeat(2));
    }
}

/// Says that it has started, and never ends by itself.
struct Endless(Sender<()>, #[allow(dead_code)] Arc<()>);

impl Codec for Endless {
    fn name(&self) -> &str {
        "endless"
    }

    fn fit(&self, _: &Stream<'_>, _: &Task<'_>) -> Fit {
        Fit::Yes
    }

    fn encode(&self, _: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        self.0.send(()).unwrap();
        loop {
            task.progress(0, 1);
        }
    }

    fn decode(&self, _: &[u8], _: &[u8], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        Ok(vec![0; len])
    }
}

#[test]
fn dropping_an_encoder_ends_its_work_and_its_threads() {
    let ((started, starts), owners) = (channel(), Arc::new(()));
    let options = Options::new().threads(2).block_size(1024).codec(1024, Endless(started, owners.clone()));
    let mut encoder = Encoder::with_options(Vec::new(), &options).unwrap();
    encoder.write_all(&prose(2049, 1)).unwrap();
    assert_eq!(starts.iter().take(2).count(), 2);
    drop((encoder, options));
    assert_eq!(Arc::strong_count(&owners), 1);
}

struct Lossy;

impl Codec for Lossy {
    fn name(&self) -> &str {
        "lossy"
    }

    fn encode(&self, _: &Stream<'_>, _: &Task<'_>) -> Result<Coded, Error> {
        Ok(Coded::default())
    }

    fn decode(&self, _: &[u8], _: &[u8], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        Ok(vec![0; len])
    }
}

#[test]
fn verification_catches_a_codec_that_loses_data() {
    let (data, options) = (prose(5000, 1), Options::new().codec(1024, Lossy));
    assert!(compress_with(&data, &options).is_ok());
    let error = compress_with(&data, &options.verify(true)).unwrap_err();
    assert!(error.to_string().contains("failed verification"), "{error}");
    assert_eq!(
        compress_with(&data, &Options::new().verify(true)).unwrap(),
        quasicryth::compress(&data).unwrap()
    );
}
