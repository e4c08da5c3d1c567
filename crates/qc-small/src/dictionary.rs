//! A dictionary: its content and parameters, and the tables that are made of them when a codec first needs them.

use std::fmt;

use qc_ac::field::{FieldError, check};

use crate::copies::{Codes, Index};
use crate::lazy::Lazy;
use crate::mixing::{Effort, MAX_TEXT_BYTES, Primed};
use crate::parameters::Parameters;
use crate::{Codec, patch};

/// The longest content of a trained dictionary.
pub const MAX_CONTENT_BYTES: usize = MAX_TEXT_BYTES;

/// Untrained content beyond this would take too long to prime a model with, and serves for patches only.
const MAX_UNTRAINED_BYTES: usize = 1 << 20;

/// Text that inputs are coded against. It never changes, so threads can share it.
pub struct Dictionary {
    content: Vec<u8>,
    is_trained: bool,
    parameters: Parameters,
    codes: Lazy<Codes>,
    index: Lazy<Index>,
    primed: [Lazy<Primed>; Effort::EVERY.len()],
    anchors: Lazy<patch::Anchors>,
}

impl Dictionary {
    /// The empty dictionary, for inputs that are coded without one.
    pub fn empty() -> &'static Self {
        static EMPTY: Lazy<Dictionary> = Lazy::new();
        EMPTY.get_or_init(|| Self::untrained(Vec::new()))
    }

    /// A dictionary of any `content`, such as an earlier version of a file.
    pub fn untrained(content: Vec<u8>) -> Self {
        Self::new(content, None)
    }

    /// Rebuilds a dictionary from its [`parameters`](Self::parameters) and its content.
    ///
    /// # Errors
    /// If the parameters are invalid, or the content is longer than a trained dictionary's may be. Any bytes
    /// are safe to pass.
    pub fn from_parts(parameters: &[u8], content: Vec<u8>) -> Result<Self, FieldError> {
        if parameters.is_empty() {
            return Ok(Self::untrained(content));
        }
        check("length of the content", content.len() as u64, 0..=MAX_CONTENT_BYTES)?;
        Ok(Self::new(content, Some(Parameters::read(parameters)?)))
    }

    pub(crate) fn new(content: Vec<u8>, trained: Option<Parameters>) -> Self {
        let modelled = if content.len() <= MAX_UNTRAINED_BYTES { content.len() } else { 0 };
        Self {
            content,
            is_trained: trained.is_some(),
            parameters: trained.unwrap_or_else(|| Parameters::untrained(modelled)),
            codes: Lazy::new(),
            index: Lazy::new(),
            primed: [const { Lazy::new() }; _],
            anchors: Lazy::new(),
        }
    }

    /// The text that inputs are coded against.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// The trained parameters, as [`from_parts`](Self::from_parts) reads them. They are empty if it is untrained.
    pub fn parameters(&self) -> Vec<u8> {
        if self.is_trained { self.parameters.to_bytes() } else { Vec::new() }
    }

    /// Whether it has trained parameters.
    pub fn is_trained(&self) -> bool {
        self.is_trained
    }

    /// Whether a [`Workspace`](crate::Workspace) uses its content. Untrained content of over 1 MiB is for patches only.
    pub fn serves_small_inputs(&self) -> bool {
        self.is_trained || self.content.len() <= MAX_UNTRAINED_BYTES
    }

    /// The memory of the tables that `codec` builds from the dictionary, to encode and to decode.
    #[doc(hidden)]
    pub fn table_bytes(&self, codec: Codec) -> usize {
        let len = self.modelled().len();
        match codec {
            Codec::Copies => Codes::bytes(&self.parameters.codes) + Index::bytes(len),
            Codec::Mixing(effort) => effort.table_bytes(len),
        }
    }

    /// Builds the tables that `codec` needs now, so that the first input does not wait for them.
    pub fn prepare(&self, codec: Codec) {
        match codec {
            Codec::Copies => _ = (self.codes(), self.index()),
            Codec::Mixing(effort) => _ = self.primed(effort),
        }
    }

    /// The content that the codecs of small inputs use. It is empty if the content is for patches only.
    pub(crate) fn modelled(&self) -> &[u8] {
        if self.serves_small_inputs() { &self.content } else { &[] }
    }

    pub(crate) fn codes(&self) -> &Codes {
        self.codes.get_or_init(|| Codes::new(&self.parameters.codes))
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.modelled()))
    }

    pub(crate) fn primed(&self, effort: Effort) -> &Primed {
        let Parameters { tree, mixers, .. } = &self.parameters;
        self.primed[effort as usize]
            .get_or_init(|| effort.prime(tree, &mixers[effort as usize], self.modelled()))
    }

    pub(crate) fn anchors(&self) -> &patch::Anchors {
        self.anchors.get_or_init(|| patch::Anchors::new(&self.content))
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Dictionary");
        fields
            .field("content_len", &self.content.len())
            .field("is_trained", &self.is_trained)
            .finish_non_exhaustive()
    }
}
