//! Codecs turn a stream into a payload, and transforms turn it into other streams.

use super::column::Column;
use super::stream::Stream;
use super::task::Task;
use crate::Error;

/// Whether a codec or a transform suits a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// Do not use it.
    No,
    /// Use it if it makes a sample smaller. The sample of a long stream is a few pieces of it, joined.
    Trial,
    /// Use it if it makes the whole stream smaller, which takes coding that twice. For a codec it is as `Trial`.
    Compare,
    /// Use it without a trial.
    Yes,
}

/// What a [`Codec`] makes of a stream.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coded {
    /// A few bytes for the block's header, from which [`Codec::memory`] can be told.
    pub params: Vec<u8>,
    /// The rest.
    pub payload: Vec<u8>,
}

/// Turns a stream into a payload and back. Register one with [`Options::codec`](crate::Options::codec).
///
/// The same stream and level must always give the same bytes. A stream that does not shrink is stored instead.
pub trait Codec: Send + Sync {
    /// Its name in [listings](crate::list_plans).
    fn name(&self) -> &str;

    /// Whether to use it on `stream`, instead of the level's codec.
    fn fit(&self, _stream: &Stream<'_>, _task: &Task<'_>) -> Fit {
        Fit::Trial
    }

    /// Codes `stream`, which is not empty.
    ///
    /// # Errors
    /// Any error ends the archive.
    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error>;

    /// Decodes to `len` bytes. The caller checks their length and the block's checksum.
    ///
    /// # Errors
    /// [`Error::Damaged`] if the parameters or the payload, which may be any bytes, make no sense.
    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error>;

    /// The most memory that decoding takes beside the payload and the result, to be held against the limit.
    ///
    /// # Errors
    /// If the parameters make no sense.
    fn memory(&self, _params: &[u8], _len: usize) -> Result<u64, Error> {
        Ok(0)
    }
}

/// What a [`Transform`] makes of a stream.
#[derive(Debug, Default)]
pub struct Split {
    /// A few bytes for the block's header.
    pub params: Vec<u8>,
    /// Each is planned and coded on its own, and may be empty.
    pub streams: Vec<Stream<'static>>,
}

/// Turns a stream into other streams and back. Register one with [`Options::transform`](crate::Options::transform).
///
/// The same stream and level must always give the same split. A block whose plan would pass the format's
/// limits (4 KiB with all parameters, 8 deep, and streams of 8 times the block) is coded without transforms.
///
/// The encoder joins each split again, and uses it only if that gives the stream back.
pub trait Transform: Send + Sync {
    /// Its name in [listings](crate::list_plans).
    fn name(&self) -> &str;

    /// The names of its streams in listings.
    fn stream_names(&self) -> &[&str] {
        &[]
    }

    /// Whether to use it on `stream`.
    fn fit(&self, _stream: &Stream<'_>, _task: &Task<'_>) -> Fit {
        Fit::Trial
    }

    /// Splits `stream`, which is not empty, or returns `None` to leave it whole.
    ///
    /// # Errors
    /// Any error ends the archive.
    fn split(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Split>, Error>;

    /// Joins `streams` into `len` bytes. The caller checks their length and the block's checksum.
    ///
    /// # Errors
    /// [`Error::Damaged`] if the parameters or the streams, which may be any number of any bytes, make no sense.
    fn join(&self, params: &[u8], streams: &[&[u8]], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error>;

    /// The most memory that joining takes beside the streams and the result, to be held against the limit.
    ///
    /// # Errors
    /// If the parameters make no sense.
    fn memory(&self, _params: &[u8], _len: usize) -> Result<u64, Error> {
        Ok(0)
    }

    /// The columns that it found, for [listings](crate::list_plans). Calling `streams` decodes them.
    ///
    /// # Errors
    /// As for [`join`](Self::join).
    fn columns(
        &self,
        _params: &[u8],
        _streams: &dyn Fn() -> Result<Vec<Vec<u8>>, Error>,
        _len: usize,
    ) -> Result<Vec<Column>, Error> {
        Ok(Vec::new())
    }
}
