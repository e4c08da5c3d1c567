//! Bytes to be coded, with what is known of them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::fmt;

use qc_array::Slab;
use qc_codebook::{Parse, Size, Units};
use qc_transform::{Kind, Survey};

use crate::Error;

/// What a stream holds, which decides its codec and how that models it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Not known. The encoder examines the stream, and treats it as text, binary data or noise.
    Unknown,
    /// Words and marks.
    Text,
    /// Text in which each row resembles the one above.
    Rows,
    /// Text that is mostly random keys or hashes.
    Keys,
    /// Data without words.
    Binary,
    /// Data too short to repay a codebook.
    Short,
    /// The letters of DNA.
    Bases,
    /// Headers, lengths and other bookkeeping, which go through a small PPM model at every level.
    Metadata,
    /// Arrays, in the shapes that their headers or [`Options::array`](crate::Options::array) give.
    Array,
    /// Data that will not shrink, and is stored.
    Noise,
    /// Machine code, or its addresses.
    Code,
    /// Binary data whose rows repeat with small changes.
    Table,
}

impl Content {
    pub(crate) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Text => Self::Text,
            Kind::Binary => Self::Binary,
            Kind::Noise => Self::Noise,
            Kind::Bases => Self::Bases,
        }
    }
}

/// A block, or what a [`Transform`](crate::Transform) made of one.
pub struct Stream<'data> {
    pub(crate) data: Cow<'data, [u8]>,
    /// The label that it was given. [`Content::Unknown`] is resolved by the survey, which runs only when it
    /// is needed.
    pub(crate) content: Content,
    /// The arrays in it. Only a whole block has any.
    pub(crate) slabs: &'data [Slab],
    /// Whether the encoder is offering it to codecs and transforms. Until then, `content()` returns the label
    /// unresolved.
    pub(crate) is_offered: bool,
    /// For a sample, the record width of the whole stream, which the sample alone may not show.
    pub(crate) known_width: Option<usize>,
    // Choosing and running both need these, and they are too slow to work out twice.
    survey: OnceCell<Survey>,
    novel_percent: OnceCell<usize>,
    words: Cell<Option<Parse>>,
}

impl<'data> Stream<'data> {
    /// A stream of `data`. A wrong `content` can make the archive larger, but does no other harm.
    pub fn new(data: impl Into<Cow<'data, [u8]>>, content: Content) -> Self {
        Self {
            data: data.into(),
            content,
            slabs: &[],
            is_offered: false,
            known_width: None,
            survey: OnceCell::new(),
            novel_percent: OnceCell::new(),
            words: Cell::new(None),
        }
    }

    /// A stream that is about to be offered to codecs and transforms.
    pub(crate) fn offered(data: impl Into<Cow<'data, [u8]>>, content: Content) -> Self {
        Self { is_offered: true, ..Self::new(data, content) }
    }

    /// Its bytes.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// What the stream holds. For a stream that the encoder passes to a codec or a transform, this is never
    /// [`Content::Unknown`]: the first call examines the bytes if that is needed.
    pub fn content(&self) -> Content {
        match self.content {
            Content::Unknown if self.is_offered => Content::of(self.survey().kind()),
            content => content,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.data.len()
    }

    pub(crate) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(&self.data))
    }

    /// The bytes in a record, if it seems to be records of one width.
    pub(crate) fn record_width(&self) -> Option<usize> {
        self.known_width.or_else(|| self.survey().record_width())
    }

    /// Of the strings that would seem new within a sample, the percentage that do not recur anywhere in the
    /// stream.
    pub(crate) fn novel_percent(&self) -> usize {
        *self.novel_percent.get_or_init(|| qc_transform::novel_percent(&self.data))
    }

    /// Runs `work` with the stream temporarily labelled as `content`.
    pub(crate) fn taken_for<T>(&mut self, content: Content, work: impl FnOnce(&Self) -> T) -> T {
        let label = std::mem::replace(&mut self.content, content);
        let result = work(self);
        self.content = label;
        result
    }

    /// Its symbols in `units`. Words that were [kept](Self::keep_words) are not cut again.
    pub(crate) fn parse(&self, units: Units) -> Result<Parse, Error> {
        let kept = self.words.take().filter(|_| units == Units::Words);
        kept.map_or_else(|| units.parse(&self.data).map_err(Error::from_codebook), Ok)
    }

    /// Estimates a codec's memory for `len` bytes that resemble this stream. `memory` is called with this
    /// stream's parse in `units`, and with the size of that parse extrapolated to `len` bytes.
    pub(crate) fn parse_memory(
        &self,
        units: Units,
        len: usize,
        memory: impl FnOnce(&Parse, Size) -> u64,
    ) -> Result<u64, Error> {
        let whole = self.parse(units)?;
        let mut size = whole.size();
        if len != self.len() {
            let half = units.parse(&self.data[..self.len() / 2]).map_err(Error::from_codebook)?;
            let times = len as f64 / self.len() as f64;
            // By Heaps' law a vocabulary grows by the same factor whenever its text doubles.
            let growth =
                (size.entries as f64 / half.codebook.len().max(1) as f64).min(2.0).powf(times.log2());
            let entries = Size::limit(len).entries.min((size.entries as f64 * growth) as usize);
            size = Size { symbols: (size.symbols as f64 * times) as usize, entries };
        }
        let memory = memory(&whole, size);
        if units == Units::Words {
            self.keep_words(whole);
        }
        Ok(memory)
    }

    pub(crate) fn forget_words(&self) {
        self.words.take();
    }

    pub(crate) fn keep_words(&self, words: Parse) {
        self.words.set(Some(words));
    }
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Stream").field("len", &self.len()).field("content", &self.content).finish()
    }
}
