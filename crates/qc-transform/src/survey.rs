//! One look at some data: its control characters, its long repeats, and what kind of data it is.

use crate::controls::{self, Cell, Scanned};
use crate::kind::{Kind, overall_kind};
use crate::repeats::{self, Repeat};
use crate::{planes, regions};

/// Data has records of a fixed width if this percentage of its bytes, beyond chance, equal the byte one width
/// earlier. Text needs a higher percentage, since the characters of one script share their first bytes.
const WIDTH_PERCENT: usize = 10;
const TEXT_WIDTH_PERCENT: usize = 50;

/// What one pass for control characters and one for repeats find in some data.
#[derive(Clone, Debug)]
pub struct Survey {
    pub(crate) len: usize,
    pub(crate) cells: Vec<Cell>,
    pub(crate) repeats: Vec<Repeat>,
    kind: Kind,
    width: Option<usize>,
}

impl Survey {
    /// Looks at `data`.
    pub fn new(data: &[u8]) -> Self {
        Self::with_repeats(data, repeats::find(data))
    }

    /// Looks at `data`, and also finds short repeats that lie too far apart for a codec. That is several
    /// times slower, and takes up to half a byte of memory for each byte.
    pub fn with_far_repeats(data: &[u8]) -> Self {
        Self::with_repeats(data, repeats::find_far(data))
    }

    fn with_repeats(data: &[u8], repeats: Vec<Repeat>) -> Self {
        let cells = controls::scan(data);
        let kind = overall_kind(Scanned { data, cells: &cells });
        let width =
            planes::find_width(data, if kind == Kind::Text { TEXT_WIDTH_PERCENT } else { WIDTH_PERCENT });
        let width = width.filter(|&width| !matches!(width, 2 | 4) || !regions::is_wide_text(data));
        Self { len: data.len(), cells, repeats, kind, width }
    }

    /// The bytes in a record, from 2 to 32, if the data seems to be records of one width.
    pub fn record_width(&self) -> Option<usize> {
        self.width
    }

    /// What most of the data is.
    pub fn kind(&self) -> Kind {
        self.kind
    }
}
