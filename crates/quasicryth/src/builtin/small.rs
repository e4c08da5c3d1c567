//! `small-phrase`, `small-mix` and `small-mix-best`: the codecs of small blocks, which draw on the dictionary.

use qc_format::field::check;
use qc_format::short;
use qc_small::{Effort, MAX_INPUT_BYTES, Workspace};

use crate::method::{Codec, Coded, Method, Stream, Task};
use crate::{Dictionary, Error};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Small {
    /// Its number in a block's header, which is also its identifier in a plan.
    pub(crate) method: u8,
    name: &'static str,
    /// The method that listings show for it.
    pub(crate) family: Method,
    pub(crate) codec: qc_small::Codec,
}

impl Small {
    pub(crate) const PHRASE: Self = Self {
        method: short::METHODS[0],
        name: "small-phrase",
        family: Method::Phrase,
        codec: qc_small::Codec::Copies,
    };
    pub(crate) const MIX: Self = Self {
        method: short::METHODS[1],
        name: "small-mix",
        family: Method::Mix,
        codec: qc_small::Codec::Mixing(Effort::Normal),
    };
    pub(crate) const MIX_BEST: Self = Self {
        method: short::METHODS[2],
        name: "small-mix-best",
        family: Method::Mix,
        codec: qc_small::Codec::Mixing(Effort::Best),
    };
    pub(super) const EVERY: [Self; 3] = [Self::PHRASE, Self::MIX, Self::MIX_BEST];

    pub(crate) fn with_id(id: u32) -> Option<Self> {
        Self::EVERY.into_iter().find(|small| u32::from(small.method) == id)
    }
}

/// The content that the codecs draw on: that of `dictionary`, or an empty one.
pub(crate) fn content_of(dictionary: Option<&Dictionary>) -> &qc_small::Dictionary {
    dictionary.map_or(qc_small::Dictionary::empty(), |dictionary| &dictionary.shared)
}

/// Runs `work` with a workspace. For a short input it is the thread's own, whose tables are kept for the next
/// input. Larger tables are not worth keeping.
fn with_workspace<T>(len: usize, task: &Task<'_>, work: impl FnOnce(&mut Workspace) -> T) -> T {
    const MAX_KEPT_BYTES: usize = 64 << 10;
    if len <= MAX_KEPT_BYTES { task.with_scratch(work) } else { work(&mut Workspace::default()) }
}

impl Codec for Small {
    fn name(&self) -> &str {
        self.name
    }

    fn encode(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let (dictionary, mut payload) = (content_of(task.dictionary), Vec::with_capacity(stream.len()));
        with_workspace(stream.len(), task, |workspace| {
            workspace.encode(self.codec, task.level(), dictionary, stream.data(), &mut payload)
        });
        Ok(Coded { params: Vec::new(), payload })
    }

    fn decode(&self, _: &[u8], payload: &[u8], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        let (dictionary, mut data) = (content_of(task.dictionary), Vec::new());
        with_workspace(len, task, |workspace| {
            workspace.decode(self.codec, dictionary, payload, len, &mut data)
        })
        .map_err(Error::damaged)?;
        Ok(data)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        check("length of the parameters", params.len() as u64, 0..=0).map_err(Error::damaged)?;
        let len =
            check("length of a small input", len as u64, 0..=MAX_INPUT_BYTES).map_err(Error::damaged)?;
        Ok(self.codec.working_bytes(len) as u64)
    }
}
