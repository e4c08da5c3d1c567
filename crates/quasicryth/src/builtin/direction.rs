//! Registering a codec or a transform either whole, or with only its decoder.
//!
//! A trait object keeps all of its methods in the program. Behind [`DecodeOnly`] nothing refers to an encoder, so the
//! linker drops it.

use crate::Error;
use crate::method::{Codec, Coded, Split, Stream, Task, Transform};

pub(super) trait Direction {
    fn codec(codec: impl Codec + 'static) -> impl Codec + 'static;

    fn transform(transform: impl Transform + 'static) -> impl Transform + 'static;
}

pub(super) struct BothWays;

impl Direction for BothWays {
    fn codec(codec: impl Codec + 'static) -> impl Codec + 'static {
        codec
    }

    fn transform(transform: impl Transform + 'static) -> impl Transform + 'static {
        transform
    }
}

pub(super) struct Decoding;

impl Direction for Decoding {
    fn codec(codec: impl Codec + 'static) -> impl Codec + 'static {
        DecodeOnly(codec)
    }

    fn transform(transform: impl Transform + 'static) -> impl Transform + 'static {
        DecodeOnly(transform)
    }
}

struct DecodeOnly<T>(T);

fn refusal() -> Error {
    Error::InvalidOption("these options are for decoding only".to_owned())
}

impl<T: Codec> Codec for DecodeOnly<T> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn encode(&self, _: &Stream<'_>, _: &Task<'_>) -> Result<Coded, Error> {
        Err(refusal())
    }

    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        self.0.decode(params, payload, len, task)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        self.0.memory(params, len)
    }
}

impl<T: Transform> Transform for DecodeOnly<T> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn split(&self, _: &Stream<'_>, _: &Task<'_>) -> Result<Option<Split>, Error> {
        Err(refusal())
    }

    fn join(&self, params: &[u8], streams: &[&[u8]], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        self.0.join(params, streams, len, task)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        self.0.memory(params, len)
    }
}
