//! Running a plan. Nothing is decided here, except that the smallest result for a stream is kept.

use std::borrow::Cow;
use std::ops::Range;

use super::chosen::Plan;
use super::tree::{Body, Node};
use super::wire;
use crate::Error;
use crate::method::{Coded, Content, Method, Registry, Stream, Task};

/// The streams of any sample are kept after they have been coded, so that the whole can be judged from them.
const MAX_KEPT_BYTES: usize = 4 << 20;

/// A plan with the streams that choosing it produced, so that none is split or coded twice.
pub(crate) struct Prepared<'data> {
    pub(crate) plan: Plan,
    /// One for each of the plan's leaves.
    leaves: Vec<Leaf<'data>>,
}

/// Another codec to run on a whole stream, if the first gives one of these `sizes`.
pub(crate) struct Fallback {
    pub(crate) codec: u32,
    pub(crate) content: Content,
    /// Each is tried only if the one before has won.
    pub(crate) levels: &'static [u8],
    pub(crate) sizes: Range<usize>,
}

struct Leaf<'data> {
    codec: u32,
    fallbacks: Vec<Fallback>,
    stream: Stream<'data>,
    len: usize,
    /// What its codec made of it. Once the leaf has run, this is smaller than the stream, and a long stream is freed.
    coded: Option<Coded>,
    has_run: bool,
}

/// A block's method, parameters and payload.
pub(crate) enum Written {
    Stored,
    Coded(u8, Coded),
    /// The plan is beyond the format's limits.
    TooLarge,
}

impl<'data> Prepared<'data> {
    /// A plan of one codec.
    pub(crate) fn code(mut stream: Stream<'data>, codec: u32, content: Content) -> Self {
        stream.content = content;
        stream.forget_survey();
        let has_run = codec == Method::Store.id();
        let leaf = Leaf { codec, fallbacks: Vec::new(), len: stream.len(), stream, coded: None, has_run };
        Self { plan: Plan::Code { codec, content }, leaves: vec![leaf] }
    }

    /// Gives a plan of one codec its `fallbacks`, and what a trial made of the whole stream if there was one.
    pub(crate) fn with(mut self, coded: Option<Coded>, fallbacks: Vec<Fallback>) -> Self {
        (self.leaves[0].coded, self.leaves[0].fallbacks) = (coded, fallbacks);
        self
    }

    /// A plan that splits a stream of `len` bytes into `streams`.
    pub(crate) fn split(transform: u32, params: Vec<u8>, len: usize, streams: Vec<Self>) -> Self {
        let (streams, leaves): (_, Vec<_>) = streams.into_iter().map(|each| (each.plan, each.leaves)).unzip();
        Self {
            plan: Plan::Split { transform, params, len, streams },
            leaves: leaves.into_iter().flatten().collect(),
        }
    }

    /// Runs the codecs that have not yet run, and returns about how many bytes the result takes.
    pub(crate) fn run(&mut self, registry: &Registry, task: &Task<'_>) -> Result<usize, Error> {
        let total = self.leaves.iter().map(|leaf| leaf.len).sum();
        for leaf in &mut self.leaves {
            let task = task.piece(leaf.len, total);
            if !leaf.has_run {
                leaf.run(registry, &task)?;
            }
            task.meter.finish();
        }
        Ok(self.plan.header_bytes() + self.leaves.iter().map(Leaf::size).sum::<usize>())
    }

    /// The streams for its codecs, with their lengths.
    pub(crate) fn streams(&self) -> impl Iterator<Item = (&Stream<'data>, usize)> {
        self.leaves.iter().map(|leaf| (&leaf.stream, leaf.len))
    }

    /// What its streams of metadata take, once it has run.
    pub(crate) fn metadata_bytes(&self) -> usize {
        self.leaves.iter().filter(|leaf| leaf.stream.content == Content::Metadata).map(Leaf::size).sum()
    }

    /// Runs the plan, and lays out the result.
    pub(crate) fn write(mut self, registry: &Registry, task: &Task<'_>) -> Result<Written, Error> {
        self.run(registry, task)?;
        if matches!(self.plan, Plan::Code { .. }) && self.leaves[0].coded.is_none() {
            return Ok(Written::Stored);
        }
        let mut payload = Vec::new();
        let root = lay_out(self.plan, &mut self.leaves.into_iter(), &mut payload);
        Ok(match wire::write(&root, payload.len()) {
            Some((method, params)) => Written::Coded(method, Coded { params, payload }),
            None => Written::TooLarge,
        })
    }
}

impl Leaf<'_> {
    fn size(&self) -> usize {
        self.coded.as_ref().map_or(self.len, size)
    }

    fn run(&mut self, registry: &Registry, task: &Task<'_>) -> Result<(), Error> {
        let mut coded = match self.coded.take() {
            Some(coded) => coded,
            None => registry.codec(self.codec)?.encode(&self.stream, task)?,
        };
        let first_size = size(&coded);
        for fallback in self.fallbacks.iter().filter(|fallback| fallback.sizes.contains(&first_size)) {
            let stream = Stream::new(self.stream.data(), fallback.content);
            for &level in fallback.levels {
                let other = registry.codec(fallback.codec)?.encode(&stream, &task.at_level(level))?;
                if size(&other) >= size(&coded) {
                    break;
                }
                (self.codec, coded) = (fallback.codec, other);
            }
        }
        self.has_run = true;
        if size(&coded) < self.len {
            self.coded = Some(coded);
            if self.len > MAX_KEPT_BYTES {
                self.stream = Stream::new(Cow::default(), self.stream.content);
            }
        }
        Ok(())
    }
}

fn size(coded: &Coded) -> usize {
    coded.params.len() + coded.payload.len()
}

/// Appends the payloads of `plan`, and returns its tree.
fn lay_out<'data>(plan: Plan, leaves: &mut impl Iterator<Item = Leaf<'data>>, payload: &mut Vec<u8>) -> Node {
    match plan {
        Plan::Split { transform, params, len, streams } => {
            let streams = streams.into_iter().map(|plan| lay_out(plan, leaves, payload)).collect();
            Node { len, id: transform, params, body: Body::Streams(streams) }
        }
        Plan::Code { .. } => {
            let Leaf { codec, stream, len, coded, .. } =
                leaves.next().expect("each codec of a plan has its stream");
            let start = payload.len();
            payload.extend(coded.as_ref().map_or(stream.data(), |coded| &coded.payload));
            match coded {
                Some(Coded { params, .. }) => {
                    Node { len, id: codec, params, body: Body::Payload(start..payload.len()) }
                }
                None => Node::stored(start..payload.len()),
            }
        }
    }
}
