//! Which streams go to the codec of small inputs, and on which it only competes.

use qc_format::short;
use qc_small::MAX_INPUT_BYTES;

use super::signs;
use crate::Options;
use crate::builtin::small::Small;
use crate::method::{Content, Method, Stream};

/// Up to this length the small codec runs alone. A race would take several times as long, and gain too
/// little.
const ALWAYS_BYTES: usize = 128;

/// Up to this length the small codec runs alone on anything but a table of numbers.
const UNLESS_TABLE_BYTES: usize = 1280;

/// At level 0 the small codec takes inputs of up to this length, on which the other codecs spend too much on
/// their tables.
const ONE_PASS_BYTES: usize = 1 << 10;

/// The first level that mixes all the contexts.
const FIRST_BEST_LEVEL: u8 = 7;

#[derive(Clone, Copy)]
pub(crate) struct SmallPolicy {
    pub(crate) codec: Small,
    pub(super) has_dictionary: bool,
    /// The longest streams on which the codec runs alone: for any content, for anything but a table, and for
    /// prose.
    alone_bytes: [usize; 3],
    /// Up to this length the codec is better than a codebook for text.
    text_bytes: usize,
    /// Without a dictionary, the codec seldom wins beyond this length, and so does not compete.
    rival_bytes: usize,
    record_bytes: usize,
}

impl SmallPolicy {
    /// `None` if `method` has no codec for small inputs, or if the caller named `method` and gave no
    /// dictionary.
    pub(super) fn new(options: &Options, method: Method) -> Option<Self> {
        // `small-phrase` has lower limits, since a codebook overtakes it sooner.
        let (codec, words_bytes, text_bytes, rival_bytes) = match method {
            Method::Phrase => (Small::PHRASE, 2 << 10, 8 << 10, 16 << 10),
            Method::Mix if options.level < FIRST_BEST_LEVEL => (Small::MIX, 4 << 10, 32 << 10, 32 << 10),
            Method::Mix => (Small::MIX_BEST, 4 << 10, 32 << 10, 32 << 10),
            _ => return None,
        };
        let dictionary = options.dictionary.as_ref().map(|dictionary| &dictionary.shared);
        let alone_bytes = match dictionary {
            None if options.method == Some(method) => return None,
            None if options.level == 0 => [ONE_PASS_BYTES; 3],
            None => [ALWAYS_BYTES, UNLESS_TABLE_BYTES, words_bytes],
            // Only a patch can use this dictionary, so the codec must never bypass the transforms.
            Some(dictionary) if !dictionary.serves_small_inputs() => [0; 3],
            Some(dictionary) if dictionary.is_trained() => [short::MAX_BYTES; 3],
            Some(_) => [UNLESS_TABLE_BYTES; 3],
        };
        let has_dictionary = dictionary.is_some_and(|dictionary| dictionary.serves_small_inputs());
        let record_bytes =
            if options.level == 0 { alone_bytes[0].max(ONE_PASS_BYTES) } else { short::MAX_BYTES };
        Some(Self { codec, has_dictionary, alone_bytes, text_bytes, rival_bytes, record_bytes })
    }

    pub(super) fn is_always_alone(self, len: usize) -> bool {
        len <= self.alone_bytes[0]
    }

    /// The longest record that a [`Compressor`](crate::Compressor) may give straight to the codec, or `None`
    /// if it may give none.
    pub(crate) fn record_bytes(self) -> Option<usize> {
        self.is_always_alone(1).then_some(self.record_bytes)
    }

    /// Whether the codec takes `stream` with no survey, built-in transform or rival.
    pub(super) fn is_alone(self, stream: &Stream<'_>) -> bool {
        let [always, unless_table, if_words] = self.alone_bytes.map(|limit| stream.len() <= limit);
        let data = stream.data();
        let is_prose = || signs::is_words(data) && !signs::is_numeric(data);
        matches!(stream.content, Content::Unknown | Content::Text | Content::Binary)
            && (always || (unless_table && !signs::is_table(data)) || (if_words && is_prose()))
    }

    pub(super) fn takes_text(self, len: usize) -> bool {
        len <= self.text_bytes
    }

    pub(super) fn competes(self, len: usize) -> bool {
        len <= self.longest()
    }

    /// The memory that the codec takes for a block of `len` bytes, or for any stream split from it.
    pub(super) fn memory(self, len: usize) -> usize {
        self.codec.codec.working_bytes(len.min(self.longest()))
    }

    fn longest(self) -> usize {
        if self.has_dictionary { MAX_INPUT_BYTES } else { self.rival_bytes }
    }
}
