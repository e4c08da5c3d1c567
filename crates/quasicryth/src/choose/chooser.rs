//! Choosing and running the plan of a stream, recursively down to the codecs. The result that wins each race
//! is written as it is.

use std::borrow::Cow;

use qc_ac::memory;
use qc_array::Slab;

use super::levels::Policy;
use super::way::{Condition, Turns, Way};
use super::{candidates, race};
use crate::method::{Content, Method, Registry, Split, Stream, Task};
use crate::plan::{BASE_MEMORY, Plan};
use crate::{Error, Options};

/// Splitting counts as up to one part in this many of the remaining progress.
const SPLIT_PARTS: u64 = 2;

/// Gives the memory that a step would take under a task, for a given number of bytes that resemble its
/// stream.
pub(super) type MemoryEstimate<'step> = dyn Fn(usize, &Task<'_>) -> Result<u64, Error> + 'step;

/// Called with a step's stream and its estimate before the step runs. An error stops the step.
pub(super) type MemoryCheck<'check> = dyn Fn(&Stream<'_>, &MemoryEstimate<'_>) -> Result<(), Error> + 'check;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The plan will be written.
    Block,
    /// The stream is a sample, so it is not sampled again, and its splits are not checked.
    Trial,
    /// The plan is made only to collect estimates of memory, so the winning codecs are not run.
    Forecast,
}

#[derive(Clone, Copy)]
pub(super) struct Chooser<'options> {
    pub(super) policy: Policy,
    pub(super) registry: &'options Registry,
    pub(super) purpose: Purpose,
    pub(super) memory_check: Option<&'options MemoryCheck<'options>>,
}

/// Chooses the plan of a block, and runs it.
pub(crate) fn plan_block(
    data: &[u8],
    slabs: &[Slab],
    policy: Policy,
    options: &Options,
    task: &Task<'_>,
) -> Result<Plan, Error> {
    // The forecast came from a sample and may be too low, so each step is checked against the limit again. A
    // stream from a split counts the block twice, since the other streams are in memory too.
    let memory_check = |stream: &Stream<'_>, estimate: &MemoryEstimate<'_>| {
        let copies = if stream.len() == data.len() { 1 } else { 2 };
        options.check_memory(
            estimate(stream.len(), task)?.saturating_add(BASE_MEMORY + copies * data.len() as u64),
        )
    };
    let is_limited = options.memory_limit < u64::MAX;
    let memory_check = is_limited.then_some::<&MemoryCheck<'_>>(&memory_check);
    let mut stream = Stream::offered(data, Content::Unknown);
    stream.slabs = slabs;
    Chooser { policy, registry: &options.registry, purpose: Purpose::Block, memory_check }.plan(
        &mut stream,
        0..0,
        task,
    )
}

impl Chooser<'_> {
    pub(super) fn plan(&self, stream: &mut Stream<'_>, turns: Turns, task: &Task<'_>) -> Result<Plan, Error> {
        let mut candidates = candidates::list(stream, turns, &self.policy, self.registry, &task.unmetered())?;
        let is_sampled = match self.purpose {
            Purpose::Block => race::is_worth_sampling(&candidates, stream),
            Purpose::Trial => false,
            Purpose::Forecast => true,
        };
        if is_sampled {
            let trial = Self {
                policy: self.policy.for_samples(),
                purpose: Purpose::Trial,
                memory_check: None,
                ..*self
            };
            let whole_bytes = self.policy.whole_race_bytes;
            race::narrow(
                &mut candidates,
                stream,
                whole_bytes,
                &|way, sample, task| trial.run(way, sample, task),
                task,
            )?;
        }
        if self.purpose == Purpose::Forecast {
            // A forecast's plans have no real sizes, so they would trigger every reserve candidate.
            let reserves = candidates.iter_mut().filter(|candidate| candidate.condition.is_reserve());
            reserves.for_each(|candidate| candidate.condition = Condition::LAST_RESORT);
        }
        race::finish(&candidates, stream, &|way, stream, task| self.run(way, stream, task), task)
    }

    fn run(&self, way: &Way, stream: &mut Stream<'_>, task: &Task<'_>) -> Result<Option<Plan>, Error> {
        match *way {
            Way::Code { codec, content, level } => {
                let task = Task { level, ..task.rest() };
                let plan = stream.taken_for(content, |stream| self.code(codec, stream, &task))?;
                task.meter.finish();
                Ok(Some(plan))
            }
            Way::Split(turn) => self.split(turn, stream, task),
            Way::Without(ref turns) => self.plan(stream, turns.clone(), task).map(Some),
            Way::Bytes => {
                self.plan(&mut Stream::offered(stream.data(), Content::Unknown), 0..0, task).map(Some)
            }
        }
    }

    /// A stream that does not shrink is stored.
    fn code(&self, id: u32, stream: &Stream<'_>, task: &Task<'_>) -> Result<Plan, Error> {
        let (codec, len) = (self.registry.codec(id)?, stream.len());
        self.memory_check.map_or(Ok(()), |memory_check| {
            memory_check(stream, &|len, task| codec.encoding_memory(stream, len, task))
        })?;
        if id == Method::Store.id() || self.purpose == Purpose::Forecast {
            return Ok(Plan::stored(len));
        }
        let plan = Plan::Code {
            len,
            codec: id,
            content: stream.content,
            coded: self.registry.encode(id, stream, task)?,
        };
        Ok(if plan.size() < len { plan } else { Plan::stored(len) })
    }

    /// Splits `stream` with the transform of this `turn`, and plans each of its streams.
    fn split(&self, turn: usize, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Plan>, Error> {
        let (id, transform) = &self.registry.transforms[turn];
        let estimate = |len, task: &Task<'_>| transform.encoding_memory(stream, len, task);
        self.memory_check.map_or(Ok(()), |memory_check| memory_check(stream, &estimate))?;
        let split = task.during(SPLIT_PARTS, |task| match self.purpose {
            Purpose::Block => transform.checked_split(stream, task),
            Purpose::Trial | Purpose::Forecast => transform.split(stream, task),
        })?;
        let Some(Split { params, streams }) = split else { return Ok(None) };
        let (task, total) = (task.rest(), streams.iter().map(Stream::len).sum());
        let plan = |mut stream: Stream<'static>| {
            stream.is_offered = true;
            let task = task.piece(stream.len(), total);
            let plan = self.plan(&mut stream, turn + 1..turn + 1, &task)?;
            task.meter.finish();
            Ok(match plan {
                Plan::Stored { len, .. } => Plan::Stored { len, bytes: stream.data.into_owned() },
                coded => {
                    if let Cow::Owned(data) = stream.data {
                        memory::recycle(data);
                    }
                    coded
                }
            })
        };
        let streams = streams.into_iter().map(plan).collect::<Result<_, Error>>()?;
        task.meter.finish();
        Ok(Some(Plan::Split { len: stream.len(), transform: *id, params, streams }))
    }
}
