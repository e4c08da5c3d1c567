//! A block's plan for people to read.

use qc_format::{Block, BlockHeader};

use super::tree::{Body, Node};
use super::wire;
use crate::Error;
use crate::method::{Method, Registry};

/// How a block, or one of its streams, was coded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What the transform above calls this stream. A whole block has no name.
    pub stream: String,
    /// The name of its codec or transform.
    pub method: String,
    /// Its length.
    pub original_bytes: u64,
    /// What it takes of the block's payload.
    pub coded_bytes: u64,
    /// What a transform split it into, leaving out empty streams.
    pub streams: Vec<Step>,
}

/// The methods of a block's streams. Storing counts only if nothing else is used.
pub(crate) fn methods(header: &BlockHeader) -> Result<Vec<Method>, Error> {
    let mut methods: Vec<Method> =
        wire::read(header, None)?.leaves().filter_map(|leaf| Method::with_id(leaf.id)).collect();
    if methods.iter().any(|&method| method != Method::Store) {
        methods.retain(|&method| method != Method::Store);
    }
    Ok(methods)
}

pub(crate) fn report(block: &Block, registry: &Registry) -> Result<Step, Error> {
    step(&wire::read(&block.header, Some(&block.payload))?, registry)
}

fn step(node: &Node, registry: &Registry) -> Result<Step, Error> {
    let mut report = Step { original_bytes: node.len as u64, ..Step::default() };
    match &node.body {
        Body::Payload(part) => {
            (report.method, report.coded_bytes) =
                (registry.codec(node.id)?.name().to_owned(), part.len() as u64);
        }
        Body::Streams(streams) => {
            let transform = registry.transform(node.id)?;
            for (number, stream) in streams.iter().enumerate().filter(|(_, stream)| stream.len > 0) {
                let name = transform.stream_names().get(number).map(ToString::to_string);
                let stream =
                    Step { stream: name.unwrap_or(format!("stream {number}")), ..step(stream, registry)? };
                report.coded_bytes += stream.coded_bytes;
                report.streams.push(stream);
            }
            report.method = transform.name().to_owned();
        }
    }
    Ok(report)
}
