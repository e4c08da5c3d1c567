//! `planes`: records of a fixed width, as one stream for each of their bytes.

use crate::Error;
use crate::method::{Content, Fit, Split, Stream, Task, Transform};

pub(super) struct Planes;

impl Transform for Planes {
    fn name(&self) -> &str {
        "planes"
    }

    fn fit(&self, stream: &Stream<'_>, task: &Task<'_>) -> Fit {
        if !task.is_method_named() && stream.content != Content::Code && stream.record_width().is_some() {
            Fit::Trial
        } else {
            Fit::No
        }
    }

    fn split(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Option<Split>, Error> {
        Ok(stream.record_width().map(|width| {
            let planes = qc_transform::Planes::fit(stream.data(), width);
            let streams =
                planes.split(stream.data()).into_iter().map(|plane| Stream::new(plane, Content::Unknown));
            Split { params: planes.to_bytes(), streams: streams.collect() }
        }))
    }

    fn join(&self, params: &[u8], streams: &[&[u8]], len: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        qc_transform::Planes::from_bytes(params)
            .and_then(|planes| planes.join(streams, len))
            .map_err(Error::from_transform)
    }
}
