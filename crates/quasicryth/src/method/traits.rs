//! Codecs turn a stream into a payload, and transforms turn it into other streams.

use qc_ac::memory::recycle;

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
    /// Use it if it makes a sample smaller. The sample of a long stream is a few parts of it, joined
    /// together.
    Trial,
    /// Use it if it makes the whole stream smaller, which means coding the stream twice. For a codec this is
    /// the same as `Trial`.
    Compare,
    /// Use it without a trial.
    Yes,
}

/// What a [`Codec`] makes of a stream.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coded {
    /// A few bytes for the block's header. [`Codec::memory`] is given these without the payload.
    pub params: Vec<u8>,
    /// The coded data.
    pub payload: Vec<u8>,
}

/// Turns a stream into a payload and back. Register one with [`Options::codec`](crate::Options::codec).
///
/// The same stream and level must always give the same bytes. A stream that does not shrink is stored instead.
pub trait Codec: Send + Sync {
    /// Its name in [listings](crate::list_plans).
    fn name(&self) -> &str;

    /// Whether to use this codec on `stream` instead of the level's codec. With [`Fit::Yes`], no built-in
    /// transform sees the stream, and its bytes are not examined unless [`Stream::content`] is called.
    fn fit(&self, _stream: &Stream<'_>, _task: &Task<'_>) -> Fit {
        Fit::Trial
    }

    /// Codes `stream`, which is not empty.
    ///
    /// # Errors
    /// Any error makes compression fail.
    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error>;

    /// Codes `stream` into `coded`. The encoder calls this method, which by default calls
    /// [`encode`](Self::encode).
    ///
    /// `coded` is empty, and its payload has capacity for the length of the stream. Override this method and
    /// append to the payload to reuse the same buffer from block to block.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    fn encode_into(&self, stream: &Stream<'_>, task: &Task<'_>, coded: &mut Coded) -> Result<(), Error> {
        recycle(std::mem::take(&mut coded.payload));
        self.encode(stream, task).map(|result| *coded = result)
    }

    /// The most memory that encoding takes for `len` bytes that resemble the stream `like`, not counting the
    /// input and the result. It is called only if there is a [memory limit](crate::Options::memory_limit).
    ///
    /// # Errors
    /// Any error makes compression fail.
    fn encoding_memory(&self, _like: &Stream<'_>, _len: usize, _task: &Task<'_>) -> Result<u64, Error> {
        Ok(0)
    }

    /// Decodes to `len` bytes. The caller checks their length and the block's checksum.
    ///
    /// # Errors
    /// [`Error::Damaged`] if the parameters or the payload are invalid. They come from the archive, and may
    /// be any bytes.
    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error>;

    /// Decodes into `output`. The decoder calls this method, which by default calls [`decode`](Self::decode).
    ///
    /// `output` is empty, and has capacity for `len` bytes. Override this method and append to `output` to
    /// reuse the same buffer from block to block.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    fn decode_into(
        &self,
        params: &[u8],
        payload: &[u8],
        len: usize,
        task: &Task<'_>,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        recycle(std::mem::take(output));
        self.decode(params, payload, len, task).map(|data| *output = data)
    }

    /// The most memory that decoding takes, not counting the payload and the result. It is checked against
    /// the memory limit.
    ///
    /// # Errors
    /// If the parameters are invalid.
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
/// The same stream and level must always give the same split. If a block's plan would exceed the format's
/// limits, the block is coded without transforms. The limits are 4 KiB for the plan with all its parameters,
/// 8 nested transforms, and streams that total 8 times the block.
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
    /// Any error makes compression fail.
    fn split(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Split>, Error>;

    /// Splits `stream` and checks that the split joins back to it. The encoder calls this for every split
    /// that it may write, so a bug in a transform can cost size but never data.
    ///
    /// # Errors
    /// As for [`split`](Self::split).
    #[doc(hidden)]
    fn checked_split(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Split>, Error> {
        let Some(split) = task.during(2, |task| self.split(stream, task))? else { return Ok(None) };
        let streams: Vec<&[u8]> = split.streams.iter().map(Stream::data).collect();
        let join = |task: &Task<'_>| self.join(&split.params, &streams, stream.len(), task);
        match self.memory(&split.params, stream.len()).and_then(|_| task.during(1, join)) {
            Ok(joined) if joined == stream.data() => Ok(Some(split)),
            Err(Error::Io(error)) => Err(Error::Io(error)),
            _ => Ok(None),
        }
    }

    /// The most memory that splitting takes, as in [`Codec::encoding_memory`].
    ///
    /// # Errors
    /// Any error makes compression fail.
    fn encoding_memory(&self, _like: &Stream<'_>, _len: usize, _task: &Task<'_>) -> Result<u64, Error> {
        Ok(0)
    }

    /// Joins `streams` into `len` bytes. The caller checks their length and the block's checksum.
    ///
    /// # Errors
    /// [`Error::Damaged`] if the parameters or the streams are invalid. They come from the archive, so there
    /// may be any number of streams, with any bytes.
    fn join(&self, params: &[u8], streams: &[&[u8]], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error>;

    /// The most memory that joining takes, not counting the streams and the result. It is checked against the
    /// memory limit.
    ///
    /// # Errors
    /// If the parameters are invalid.
    fn memory(&self, _params: &[u8], _len: usize) -> Result<u64, Error> {
        Ok(0)
    }

    /// The columns that the transform found, for [listings](crate::list_plans). Calling `streams` decodes the
    /// transform's streams.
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
