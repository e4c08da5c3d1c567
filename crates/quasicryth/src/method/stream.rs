//! Bytes to be coded, with what is known of them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::fmt;

use qc_codebook::{Parse, Units};
use qc_transform::{Kind, Survey};

use crate::Error;
use crate::array::Slab;

/// What a stream holds, which decides its codec and how that models it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Anything. The encoder looks at it, and takes it for text, binary data or noise.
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
    pub(crate) content: Content,
    /// The arrays in it. Only a whole block has any.
    pub(crate) slabs: &'data [Slab],
    // Choosing and running both need these, and they are too slow to work out twice.
    survey: OnceCell<Survey>,
    words: Cell<Option<Parse>>,
}

impl<'data> Stream<'data> {
    /// A stream of `data`. A wrong `content` costs size, and does no other harm.
    pub fn new(data: impl Into<Cow<'data, [u8]>>, content: Content) -> Self {
        Self { data: data.into(), content, slabs: &[], survey: OnceCell::new(), words: Cell::new(None) }
    }

    /// Its bytes.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// What it holds. A codec or a transform is never given [`Content::Unknown`].
    pub fn content(&self) -> Content {
        self.content
    }

    pub(crate) fn len(&self) -> usize {
        self.data.len()
    }

    pub(crate) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(&self.data))
    }

    /// Frees the survey, which no codec needs.
    pub(crate) fn forget_survey(&mut self) {
        self.survey.take();
    }

    /// Its symbols in `units`. Words that were [kept](Self::keep_words) are not cut again.
    pub(crate) fn parse(&self, units: Units) -> Result<Parse, Error> {
        let kept = self.words.take().filter(|_| units == Units::Words);
        kept.map_or_else(|| units.parse(&self.data).map_err(Error::from_codebook), Ok)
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
