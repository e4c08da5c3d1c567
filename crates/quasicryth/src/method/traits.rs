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

    /// Whether to use it on `stream`, instead of the level's codec. With [`Fit::Yes`] no built-in transform sees the stream,
    /// and nothing looks at its bytes unless [`Stream::content`] is called.
    fn fit(&self, _stream: &Stream<'_>, _task: &Task<'_>) -> Fit {
        Fit::Trial
    }

    /// Codes `stream`, which is not empty.
    ///
    /// # Errors
    /// Any error ends the archive.
    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error>;

    /// What the encoder calls. `coded` is empty, and its payload has room for the stream. That memory serves block after
    /// block if a codec overrides this and appends to it.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    fn encode_into(&self, stream: &Stream<'_>, task: &Task<'_>, coded: &mut Coded) -> Result<(), Error> {
        recycle(std::mem::take(&mut coded.payload));
        self.encode(stream, task).map(|result| *coded = result)
    }

    /// The most memory that coding `len` bytes takes beside them and the result, if they are `like` this stream. It is held
    /// against the limit, and asked only if there is one.
    ///
    /// # Errors
    /// Any error ends the archive.
    fn encoding_memory(&self, _like: &Stream<'_>, _len: usize, _task: &Task<'_>) -> Result<u64, Error> {
        Ok(0)
    }

    /// Decodes to `len` bytes. The caller checks their length and the block's checksum.
    ///
    /// # Errors
    /// [`Error::Damaged`] if the parameters or the payload, which may be any bytes, make no sense.
    fn decode(&self, params: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error>;

    /// What the decoder calls. `output` is empty, has room for `len` bytes, and is used again in the same way.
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

    /// What the encoder calls for a split that it will write. With this check a transform's bug costs size, and never the data.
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

    /// As [`Codec::encoding_memory`], for splitting.
    ///
    /// # Errors
    /// Any error ends the archive.
    fn encoding_memory(&self, _like: &Stream<'_>, _len: usize, _task: &Task<'_>) -> Result<u64, Error> {
        Ok(0)
    }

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
