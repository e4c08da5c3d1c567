//! `program`: machine code with its addresses in separate streams, and the program's tables coded as
//! differences.

use qc_transform::program;

use crate::Error;
use crate::method::{Content, Fit, Method, Split, Stream, Task, Transform};

pub(super) struct Program;

impl Transform for Program {
    fn name(&self) -> &str {
        "program"
    }

    fn stream_names(&self) -> &[&str] {
        &program::STREAM_NAMES
    }

    /// There is no trial, since a sample would lack the repeated addresses that the transform gains from. It
    /// is not used with `phrase`, whose decoding it would slow too much.
    fn fit(&self, _: &Stream<'_>, task: &Task<'_>) -> Fit {
        if task.method() == Method::Mix && !task.is_method_named() { Fit::Yes } else { Fit::No }
    }

    fn split(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Option<Split>, Error> {
        // AArch64 code is labelled as binary data: it consists of four-byte rows, so the model of tables may
        // win its race.
        let contents = [
            Content::Metadata,
            Content::Unknown,
            Content::Code,
            Content::Code,
            Content::Code,
            Content::Code,
            Content::Binary,
        ];
        let streams = |streams: [Vec<u8>; _]| {
            streams.into_iter().zip(contents).map(|(data, content)| Stream::new(data, content)).collect()
        };
        Ok(program::split(stream.data()).map(|split| Split { params: Vec::new(), streams: streams(split) }))
    }

    fn join(&self, _: &[u8], streams: &[&[u8]], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        program::join(streams, len).map_err(Error::from_transform)
    }
}
