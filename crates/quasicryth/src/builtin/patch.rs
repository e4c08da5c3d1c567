//! `patch`: a block as edits of the dictionary's content.

use qc_small::patch::{self, Parts};

use super::small::content_of;
use crate::Error;
use crate::method::{Content, Fit, Method, Split, Stream, Task, Transform};

/// A patch is used only if its copies cover more than one part in this many of the stream.
const MIN_COPIED_FRACTION: usize = 32;

/// With a trained dictionary, a stream of up to this length is never patched.
const MAX_UNPATCHED_BYTES: usize = 64 << 10;

/// The transform is offered twice, once in each of these modes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patch {
    /// Takes only long copies and the edits among them. It is used without a trial, since a sample would not
    /// show those reliably.
    Sure,
    /// Takes short copies too. It is used only if it beats no patch on the whole stream, since on a sample it
    /// would nearly always win.
    Doubtful,
}

impl Patch {
    fn find<'data>(self, stream: &'data Stream<'_>, task: &'data Task<'_>) -> patch::Patch<'data> {
        let mut patch = patch::Patch::new(content_of(task.dictionary), stream.data());
        if self == Self::Sure {
            patch.keep_sure_copies();
        }
        patch
    }
}

impl Transform for Patch {
    fn name(&self) -> &str {
        "patch"
    }

    fn stream_names(&self) -> &[&str] {
        &["edits", "plain"]
    }

    fn fit(&self, stream: &Stream<'_>, task: &Task<'_>) -> Fit {
        let Some(dictionary) = task.dictionary.filter(|_| stream.content != Content::Noise) else {
            return Fit::No;
        };
        // The codecs of small inputs make the best use of a trained dictionary. Patching is also as slow as
        // mixing in both directions, which is too slow for `phrase`.
        let is_left_to_codecs = task.method() == Method::Phrase || stream.len() <= MAX_UNPATCHED_BYTES;
        match self {
            _ if dictionary.shared.is_trained() && is_left_to_codecs => Fit::No,
            Self::Sure => Fit::Yes,
            Self::Doubtful => Fit::Compare,
        }
    }

    fn split(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Split>, Error> {
        let patch = self.find(stream, task);
        if patch.copied_bytes() <= stream.len() / MIN_COPIED_FRACTION {
            return Ok(None);
        }
        let Parts { params, edits, plain, .. } =
            patch.split(task.level(), &|done| task.progress(done, stream.len()));
        Ok(Some(Split {
            params,
            streams: vec![Stream::new(edits, Content::Noise), Stream::new(plain, Content::Unknown)],
        }))
    }

    fn join(&self, params: &[u8], streams: &[&[u8]], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        let &[edits, plain] = streams else {
            return Err(Error::damaged(format!(
                "the number of a patch's streams is {}, but must be 2",
                streams.len()
            )));
        };
        let (mut data, progress) = (Vec::new(), |done| task.progress(done, len));
        data.try_reserve_exact(len).map_err(|_| Error::out_of_memory())?;
        patch::join(content_of(task.dictionary), [params, edits, plain], len, &mut data, &progress)
            .map_err(Error::damaged)?;
        Ok(data)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        patch::joining_bytes(params, len).map(|bytes| bytes as u64).map_err(Error::damaged)
    }
}
