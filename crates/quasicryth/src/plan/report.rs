//! A block's plan for people to read.

use qc_format::{Block, BlockHeader};

use super::decode::Decoding;
use super::tree::{Body, Node};
use super::wire;
use crate::Error;
use crate::builtin::method_of;
use crate::method::{Column, Method, Registry, Task};

/// How a block, or one of its streams, was coded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The name that the parent transform gives this stream. It is empty for a whole block.
    pub stream: String,
    /// The name of its codec or transform.
    pub method: String,
    /// The length of the stream before coding.
    pub original_bytes: u64,
    /// The bytes that it takes in the block's payload.
    pub coded_bytes: u64,
    /// For a transform, the streams that it produced, leaving out empty ones.
    pub streams: Vec<Step>,
    /// The columns that a transform found in it.
    pub columns: Vec<Column>,
}

/// The methods of a block's streams. Storing counts only if nothing else is used.
pub(crate) fn methods(header: &BlockHeader) -> Result<Vec<Method>, Error> {
    let mut methods: Vec<Method> =
        wire::read(header, None)?.leaves().filter_map(|leaf| method_of(leaf.id)).collect();
    if methods.iter().any(|&method| method != Method::Store) {
        methods.retain(|&method| method != Method::Store);
    }
    Ok(methods)
}

/// The names of a block's transforms.
pub(crate) fn transforms(header: &BlockHeader, registry: &Registry) -> Result<Vec<String>, Error> {
    let root = wire::read(header, None)?;
    let splits = root.walk().into_iter().filter(|node| matches!(node.body, Body::Streams(_)));
    splits.map(|node| Ok(registry.transform(node.id)?.name().to_owned())).collect()
}

pub(crate) fn report(block: &Block, registry: &Registry, task: &Task<'_>) -> Result<Step, Error> {
    let root = wire::read(&block.header, Some(&block.payload))?;
    step(&root, &Decoding { payload: &block.payload, registry, task, total: root.len })
}

fn step(node: &Node, decoding: &Decoding<'_>) -> Result<Step, Error> {
    let mut report = Step { original_bytes: node.len as u64, ..Step::default() };
    match &node.body {
        Body::Payload(part) => {
            report.method = decoding.registry.codec(node.id)?.name().to_owned();
            report.coded_bytes = part.len() as u64;
        }
        Body::Streams(streams) => {
            let transform = decoding.registry.transform(node.id)?;
            report.method = transform.name().to_owned();
            report.columns = transform.columns(&node.params, &|| decoding.streams(streams), node.len)?;
            report.columns.iter_mut().for_each(|column| column.coded_bytes = 0);
            for (number, stream) in streams.iter().enumerate().filter(|(_, stream)| stream.len > 0) {
                let name = transform.stream_names().get(number).map(ToString::to_string);
                let stream =
                    Step { stream: name.unwrap_or(format!("stream {number}")), ..step(stream, decoding)? };
                report.add(number, stream);
            }
        }
    }
    Ok(report)
}

impl Step {
    /// Adds the stream of this `number`, and shares its coded bytes among the columns.
    fn add(&mut self, number: usize, stream: Self) {
        for column in &mut self.columns {
            let bytes = column.stream_bytes.get(number).map_or(0, |&bytes| bytes.min(stream.original_bytes));
            column.coded_bytes += bytes * stream.coded_bytes / stream.original_bytes;
        }
        self.coded_bytes += stream.coded_bytes;
        self.streams.push(stream);
    }
}

/// Carries the headings of a table from the first block of a frame to its others.
#[derive(Default)]
pub(crate) struct Headings(Vec<Vec<u8>>);

impl Headings {
    /// In the first block of a frame, remembers the headings. In later blocks, gives them to the columns of
    /// `step` that lack their own.
    pub(crate) fn apply(&mut self, step: &mut Step, is_first: bool) {
        for column in &mut step.columns {
            match column.field {
                _ if is_first && self.0.is_empty() => self.0 = std::mem::take(&mut column.headings),
                Some((field, fields)) if fields == self.0.len() && !self.0[field].is_empty() => {
                    column.name.clone_from(&self.0[field])
                }
                _ => {}
            }
        }
        step.streams.iter_mut().for_each(|stream| self.apply(stream, is_first));
    }
}
