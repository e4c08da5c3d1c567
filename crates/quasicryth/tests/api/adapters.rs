use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::sync::{Arc, Mutex};

use proptest::collection::vec;
use proptest::prelude::*;
use quasicryth::*;

use crate::samples::{noise, prose};

/// Moves as many bytes a call as its script says, where 0 is an interruption.
struct Awkward<T> {
    inner: T,
    script: std::iter::Cycle<std::vec::IntoIter<usize>>,
}

impl<T> Awkward<T> {
    fn new(inner: T, script: &[usize]) -> Self {
        Self { inner, script: [script, &[1]].concat().into_iter().cycle() }
    }

    fn allow(&mut self, len: usize) -> io::Result<usize> {
        self.script
            .next()
            .filter(|&most| most > 0)
            .map(|most| most.min(len))
            .ok_or(ErrorKind::Interrupted.into())
    }
}

impl<T: Read> Read for Awkward<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.allow(buffer.len())?;
        self.inner.read(&mut buffer[..len])
    }
}

impl<T: Write> Write for Awkward<T> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let len = self.allow(data.len())?;
        self.inner.write(&data[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allow(1).map(drop)
    }
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn small_blocks() -> Options {
    Options::new().block_size(1024)
}

/// What an archive delivers before it fails, and how it fails.
fn until_error(archive: &[u8]) -> (Vec<u8>, ErrorKind) {
    let (mut decoder, mut data) = (Decoder::new(archive), Vec::new());
    let kind = decoder.read_to_end(&mut data).unwrap_err().kind();
    for _ in 0..2 {
        assert_eq!(decoder.read(&mut [0]).unwrap_err().kind(), kind);
    }
    (data, kind)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(32))]

    #[test]
    fn short_and_interrupted_transfers_change_nothing(script in vec(0..9_usize, 0..6), len in 0..4000_usize) {
        let data = prose(len, 1);
        let mut encoder = Encoder::with_options(Awkward::new(Vec::new(), &script), &small_blocks()).unwrap();
        encoder.write_all(&data).unwrap();
        let archive = encoder.finish().unwrap().inner;
        prop_assert_eq!(&archive, &compress_with(&data, &small_blocks()).unwrap());

        let joined = [&archive[..], &[0; 3], &archive].concat();
        let (mut decoder, mut decoded) = (Decoder::new(Awkward::new(joined.as_slice(), &script)), Vec::new());
        prop_assert_eq!(decoder.read(&mut []).unwrap(), 0);
        decoder.read_to_end(&mut decoded).unwrap();
        prop_assert_eq!(decoded, data.repeat(2));
    }

    #[test]
    fn a_flush_makes_all_that_was_written_decodable(lens in vec(prop_oneof![0..3000_usize, Just(0), Just(1024)], 1..5)) {
        let mut encoder = Encoder::with_options(Vec::new(), &small_blocks()).unwrap();
        let mut written = Vec::new();
        for len in lens {
            written.extend(prose(len, 2));
            encoder.write_all(&prose(len, 2)).and_then(|()| encoder.flush()).unwrap();
            prop_assert_eq!(until_error(encoder.get_ref()), (written.clone(), ErrorKind::UnexpectedEof));
        }
        prop_assert_eq!(decompress(&encoder.finish().unwrap()).unwrap(), written);
    }
}

#[test]
fn a_flushed_block_is_delivered_without_reading_beyond_it() {
    let mut encoder = Encoder::new(Vec::new());
    encoder.write_all(b"ping").and_then(|()| encoder.flush()).unwrap();
    let flushed_len = encoder.get_ref().len();
    let archive = encoder.finish().unwrap();
    let mut decoder = Decoder::with_options(archive.as_slice(), &Options::new().threads(4));
    assert_eq!(decoder.fill_buf().unwrap(), b"ping");
    assert_eq!(decoder.get_ref().len(), archive.len() - flushed_len);
}

#[test]
fn a_writer_that_takes_nothing_fails_now_and_for_good() {
    let mut room = [0; 600];
    let mut encoder = Encoder::with_options(&mut room[..], &small_blocks().threads(1)).unwrap();
    assert_eq!(encoder.write_all(&noise(5000, 1)).unwrap_err().kind(), ErrorKind::WriteZero);
    assert_eq!(encoder.write(b"x").unwrap_err().kind(), ErrorKind::WriteZero);
    assert!(matches!(encoder.finish(), Err(Error::Io(error)) if error.kind() == ErrorKind::WriteZero));
}

#[test]
fn a_dropped_encoder_leaves_a_truncated_archive() {
    for len in [0, 10, 9000] {
        let output = Shared::default();
        Encoder::with_options(output.clone(), &small_blocks()).unwrap().write_all(&prose(len, 1)).unwrap();
        assert_eq!(until_error(&output.0.lock().unwrap()).1, ErrorKind::UnexpectedEof);
    }
}

#[test]
fn truncation_delivers_whole_blocks_and_stays_an_error() {
    let data = prose(3000, 1);
    let archive = compress_with(&data, &small_blocks()).unwrap();
    for len in 0..archive.len() {
        let (delivered, kind) = until_error(&archive[..len]);
        assert!(kind == ErrorKind::UnexpectedEof && data.starts_with(&delivered), "at {len}");
    }
}

#[test]
fn a_single_frame_leaves_the_very_next_byte() {
    let joined = [compress_with(&prose(3000, 1), &small_blocks()).unwrap(), b"\0next".to_vec()].concat();
    let (mut input, mut data) = (io::BufReader::new(joined.as_slice()), Vec::new());
    Decoder::new(&mut input).single_frame().read_to_end(&mut data).unwrap();
    assert_eq!((data, io::read_to_string(input).unwrap()), (prose(3000, 1), "\0next".to_owned()));
}

#[test]
fn trailing_bytes_come_after_the_data() {
    let archive = compress(b"whole").unwrap();
    let followed = [&archive[..], b"\0\0junk"].concat();
    assert_eq!(until_error(&followed), (b"whole".to_vec(), ErrorKind::InvalidData));
    assert!(
        matches!(decompress(&followed), Err(Error::TrailingBytes { offset, .. }) if offset == archive.len() as u64)
    );
}

#[test]
fn the_types_can_move_to_another_thread() {
    let encoder = Encoder::with_options(Vec::new(), &Options::new().progress(drop)).unwrap();
    let archive = std::thread::spawn(|| encoder.finish()).join().unwrap().unwrap();
    let decoder = Decoder::new(io::Cursor::new(archive.clone()));
    let seekable = SeekableDecoder::new(io::Cursor::new(archive)).unwrap();
    let text = std::thread::spawn(|| io::read_to_string(decoder.chain(seekable))).join().unwrap();
    assert_eq!(text.unwrap(), "");
}

#[test]
fn a_reader_that_is_cut_off_between_frames_is_not_taken_to_have_ended() {
    let outer = quasicryth::compress(&quasicryth::compress(b"text").unwrap()).unwrap();
    let cut_off = Decoder::new(&outer[..outer.len() - 1]);
    let error = Decoder::new(cut_off).read_to_end(&mut Vec::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
}
