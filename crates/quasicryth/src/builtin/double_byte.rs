//! `double-byte`: the code pages of Chinese, Japanese and Korean, spelled as UTF-8.

use qc_format::field::check;
use qc_transform::double_byte;

use crate::Error;
use crate::method::{Content, Fit, Split, Stream, Task, Transform};

/// A stream is tested for such a code page on this many windows of this length.
const WINDOWS: usize = 16;
const WINDOW_BYTES: usize = 1 << 10;

pub(super) struct DoubleByte;

impl Transform for DoubleByte {
    fn name(&self) -> &str {
        "double-byte"
    }

    fn stream_names(&self) -> &[&str] {
        &["text"]
    }

    /// A long stream gets no trial, since a sample has too many new characters to show the gain.
    fn fit(&self, stream: &Stream<'_>, _: &Task<'_>) -> Fit {
        let windows =
            stream.data().chunks(WINDOW_BYTES).step_by(stream.len().div_ceil(WINDOWS * WINDOW_BYTES));
        if stream.content() == Content::Text && double_byte::is_likely(&windows.collect::<Vec<_>>().concat())
        {
            if stream.len() > WINDOWS * WINDOW_BYTES { Fit::Yes } else { Fit::Trial }
        } else {
            Fit::No
        }
    }

    fn split(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Option<Split>, Error> {
        let text = Stream::new(double_byte::to_utf8(stream.data()), Content::Text);
        Ok(Some(Split { params: Vec::new(), streams: vec![text] }))
    }

    fn join(&self, _: &[u8], streams: &[&[u8]], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        check("number of streams", streams.len() as u64, 1..=1).map_err(Error::damaged)?;
        double_byte::from_utf8(streams[0], len).map_err(Error::from_transform)
    }
}
